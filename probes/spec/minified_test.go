package spec_test

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestAFindingInAMinifiedSpecHasAPointer(t *testing.T) {
	g := NewWithT(t)
	r := lintText(t, `{"openapi":"3.0.3","info":{"title":"t","version":"1"},"paths":{"/a":{"get":{"responses":{"200":{}}}}}}`)
	g.Expect(r.Results).To(ContainElement(HaveField("Findings", ConsistOf(HaveField("Spec.Pointer", "/paths/~1a/get/responses/200")))))
}
