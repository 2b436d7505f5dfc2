// Package property holds only a test. It draws small services from traits, runs apiconform
// against each, and asserts that others' data is unchanged and that the summary is true.
package property
