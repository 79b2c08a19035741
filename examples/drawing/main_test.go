package main

func Example() {
	main()
	// Output:
	// p.SetX(3)
	//   redraw p(3, 0)
	// p.MoveUp(99)
	//   moved p(3, 99)
	// p.MoveUp(100)
	//   refuse to move p(3, 99) from 99 to 199
	// p.MakeEqual(q)
	//   redraw q(3, 99)
	// last changed: q(3, 99)
	// with no display, p.MoveUp(100) gives p(3, 199)
}
