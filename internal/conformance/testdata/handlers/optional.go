package handlers

// Knock is for observers whose overrides are not in every build.
//
//ptolemy:event
type Knock func(by *string)

type porter struct{}

//ptolemy:before Knock
func (porter) answer(by *string) { *by = "porter" }

type (
	testedPorter  struct{ porter }
	foreignPorter struct{ porter }
)
