package main

func Example() {
	main()
	// Output:
	// # everything, and f at string
	// entering f
	// entering f
	// argument "c"
	// entering h
	// entering f
	// argument "d"
	// # everything but f
	// entering h
	// # inside and outside the control flow of h
	// f outside h: 10
	// f outside h: c
	// f inside h: d
	// # the inner function of add
	// add(1) is made
	// second argument 2
	// result 3
}
