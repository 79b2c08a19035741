package main

func Example() {
	main()
	// Output:
	// # two handlers: the later registration is the outer one
	// before1 3
	// before2 3
	// before1 2
	// before2 2
	// before1 1
	// before2 1
	// before1 0
	// before2 0
	// after2 0
	// after1 0
	// after2 1
	// after1 1
	// after2 2
	// after1 2
	// after2 3
	// after1 3
	// result 6
	// # an outer handler that never proceeds
	// shortcut 3
	// result 0
	// # fact in the control flow of foo
	// 4 4
	// 4 3
	// 4 2
	// 4 1
	// 4 0
	// result 744
	// # proceeding twice, with 3 and with 4
	// result 30
}
