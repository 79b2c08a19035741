package main

func Example() {
	main()
	// Output:
	// y*2 before x+1: 7
	// y*2 after x+1: 8
	// x+1 for a: 4 3 3
	// x+1 for a and c: 4 3 4
	// 4 + (return 3): 3
	// f calls h
	//   called directly by f
	//   somewhere below f
	// f calls g calls h
	//   somewhere below f
	// g calls h
}
