package main

func Example() {
	main()
	// Output:
	// commit
	// release
	//   running test
	//   running test
	//   running test
}
