package handlers

func (foreignPorter) answer(by *string) { *by = "plan9" }
