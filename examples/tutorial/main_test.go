package main

func Example() {
	main()
	// Output:
	// to ops@example.com: disk is full
	// log: ops@example.com <nil>
}
