package check

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

func offline() (books, authors *OperationRun) {
	s := &Service{Secrets: secret.NewVault(), Environment: Environment{Graph: &model.Graph{Document: &spec.Document{}}, Profile: &profile.Profile{}}}
	get := func(path string) *OperationRun {
		return s.Operation(&model.Operation{Operation: &spec.Operation{Method: "GET", Path: path}})
	}
	return get("/books"), get("/authors")
}

func execute(t *testing.T, o *OperationRun, check Check) reports.Result {
	check.ID = "test/check"
	run := o.Begin(t.Context(), &check, profile.Setting{})
	run.Execute()
	return run.Result()
}

func TestSharedWorkIsDoneAsOftenAsItSays(t *testing.T) {
	for done, want := range map[Frequency]int{OncePerRun: 2, OncePerOperation: 4, OncePerRound: 12} {
		books, authors := offline()
		times := 0
		double := &SharedBy[string, string]{Done: done, Key: func(s string) string { return s }, Run: func(_ *Case, s string) string {
			times++
			return s + s
		}}
		check := Check{Requires: Needs{double}, Compares: true, Run: func(c *Case) {
			c.Report(Finding{Cause: "always", Message: double.Result(c, "a") + double.Result(c, "b")})
		}}
		for _, o := range []*OperationRun{books, authors, books} {
			NewWithT(t).Expect(execute(t, o, check).Findings).To(ConsistOf(HaveField("Message", "aabb")))
		}
		NewWithT(t).Expect(times).To(Equal(want), "frequency %d", done)
	}
}

func TestSharedWorkMustBeDeclared(t *testing.T) {
	g := NewWithT(t)
	inner := &Shared[int]{Name: "inner", Run: func(*Case) int { return 1 }}
	outer := &Shared[int]{Name: "outer", Requires: Needs{inner}, Run: inner.Result}
	careless := &Shared[int]{Name: "careless", Run: inner.Result}
	use := func(work *Shared[int], requires ...Prerequisite) reports.Result {
		books, _ := offline()
		return execute(t, books, Check{Requires: requires, Run: func(c *Case) {
			work.Result(c)
			c.Pass()
		}})
	}
	g.Expect(use(outer, outer).Outcome).To(Equal(reports.Pass))
	g.Expect(use(inner, Needs{outer}).Outcome).To(Equal(reports.Pass), "what a prerequisite requires may be used too")
	g.Expect(use(outer, inner)).To(And(
		HaveField("Outcome", reports.Error),
		HaveField("Message", ContainSubstring(`"test/check" uses the shared work "outer", but does not list it in Requires`))))
	g.Expect(use(careless, careless, inner).Message).To(ContainSubstring(`"careless" uses the shared work "inner"`))
}

func TestOnlyKeptWorkOutlivesForget(t *testing.T) {
	books, _ := offline()
	times := map[bool]int{}
	var needs Needs
	for _, kept := range []bool{false, true} {
		needs = append(needs, &Shared[int]{Kept: kept, Run: func(*Case) int { times[kept]++; return 0 }})
	}
	for range 2 {
		execute(t, books, Check{Requires: needs, Run: func(c *Case) {
			for _, work := range needs {
				work.(*Shared[int]).Result(c)
			}
		}})
		books.Forget()
	}
	NewWithT(t).Expect(times).To(Equal(map[bool]int{false: 2, true: 1}))
}

func TestSharedWorkThatPanicsBreaksEveryoneWhoAsks(t *testing.T) {
	g := NewWithT(t)
	books, _ := offline()
	tries := 0
	work := &Shared[int]{Run: func(*Case) int {
		tries++
		panic("boom")
	}}
	for range 2 {
		r := execute(t, books, Check{Requires: Needs{work}, Run: func(c *Case) { work.Result(c) }})
		g.Expect(r).To(And(HaveField("Outcome", reports.Error), HaveField("Message", ContainSubstring("boom"))))
	}
	g.Expect(tries).To(Equal(1))
}
