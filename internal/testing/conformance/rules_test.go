//go:build keystone

package conformance_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

var ruleCases = flag.Int("rule-cases", 5000, "how many random cases TestRulesAgreeWithKeystonesProcessor runs")

type question struct {
	Rules     mapping.Rules
	Assertion mapping.Assertion
	Version   mapping.SchemaVersion
	// Validate also holds the rules to Keystone's schema, which is slow.
	Validate bool
}

type outcome struct {
	mapping.Result
	Failed bool
}

// process has Keystone's own rule processor answer.
func process(t *testing.T, questions []question) []outcome {
	var input bytes.Buffer
	for _, q := range questions {
		testcloud.OK(t, json.NewEncoder(&input).Encode(q))
	}
	var outcomes []outcome
	for line := range bytes.Lines(testcloud.Python(t, string(testcloud.Must(os.ReadFile("testdata/processor.py"))(t)), input.Bytes())) {
		var answer outcome
		// What is no text, such as a group named by a number, fails the login.
		if json.Unmarshal(line, &answer) != nil {
			answer = outcome{Failed: true}
		}
		outcomes = append(outcomes, answer)
	}
	testcloud.Equal(t, "answers", len(outcomes), len(questions))
	return outcomes
}

// TestRulesAgreeWithKeystonesProcessor compares Evaluate with it, and holds Restrict to its law by it.
func TestRulesAgreeWithKeystonesProcessor(t *testing.T) {
	t.Parallel()
	var questions []question // For each case: as it is, without what is not trusted, and restricted.
	refusals := map[int]error{}
	for seed := range *ruleCases {
		m := ruleMaker{generator{Rand: rand.New(rand.NewPCG(uint64(seed), 6))}, mapping.Version1}
		if testcloud.Release() > 22 && seed%2 == 0 {
			m.version = mapping.Version2
		}
		rules, assertion := testcloud.Must(mapping.Parse(m.rules().String()))(t), m.assertion()
		policy := m.policy(assertion)
		trusted, _ := policy.Apply(assertion)
		restricted, err := rules.Restrict(policy)
		if err != nil {
			restricted, refusals[seed] = mapping.Rules{}, err
		}
		questions = append(questions, question{rules, assertion, m.version, false}, question{rules, trusted, m.version, false},
			question{restricted, assertion, m.version, err == nil && seed%20 < 2})
	}

	outcomes, seen, mismatches := process(t, questions), map[string]int{}, 0
	same := func(what string, q question, got, want outcome) {
		if !gocmp.Equal(got, want, cmpopts.EquateEmpty()) {
			if mismatches++; mismatches <= 5 {
				testcloud.Equal(t, fmt.Sprintf("%s, version %s\n%s\n%q", what, q.Version, q.Rules, q.Assertion), got, want)
			}
		}
	}
	for seed := range *ruleCases {
		q, answers := questions[3*seed], outcomes[3*seed:]
		if result, err := q.Rules.Evaluate(q.Assertion, q.Version); errors.Is(err, mapping.ErrUnsupported) {
			seen["Evaluate cannot tell"]++
		} else {
			seen[fmt.Sprint("Evaluate: matched ", result.Matched, ", failed ", err != nil)]++
			same(fmt.Sprint("Evaluate, seed ", seed, ", ", err), q, outcome{result, err != nil}, answers[0])
		}
		// With no rule left, the old rules must give nothing either.
		if err := refusals[seed]; err != nil && !strings.Contains(err.Error(), "leaves no rule") {
			seen["Restrict refuses a pattern"]++
		} else {
			seen[fmt.Sprint("Restrict: matched ", answers[1].Matched)]++
			same(fmt.Sprint("Restrict, seed ", seed), questions[3*seed+2], answers[2], answers[1])
		}
	}
	t.Logf("%d cases, %d mismatches: %v", *ruleCases, mismatches, seen)
	if len(seen) != 7 || seen["Evaluate cannot tell"] > *ruleCases/50 || seen["Restrict: matched true"] < *ruleCases/3 {
		t.Errorf("the cases are too one-sided to show much: %v", seen)
	}
}
