package main

func Example() {
	main()
	// Output:
	// the editor reads the editor's: "draft", <nil>
	// the printer reads the editor's: "", permission denied
	// the editor reads the printer's: "", permission denied
	// the printer reads the printer's: "proof", <nil>
}
