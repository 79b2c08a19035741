package startup

//ptolemy:before Late
func byFileName() { note("y") }
