package main

func Example() {
	main()
	// Output:
	// list gets a - additions: 1
	// list gets b - additions: 2
	// list gets a - additions: 3
	// set gets a - additions: 4
	// set gets b - additions: 5
	// set gets a - additions: 5
}
