// Metaadvice puts advice on advice. One handler takes a discount off a price, and
// another wraps that handler to limit what it takes. Neither function announces.
//
// The case is from AspectFun, which weaves a polymorphic language by type.
//
// Its announcements are implicit, so run it with "ptolemygo run".
package main

import (
	"fmt"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// pricing is announced around price.
//
//ptolemy:event
//ptolemy:at execution("github.com/ptolemygo/ptolemygo/examples/metaadvice.price")
type pricing func(items int) int

// discounting is announced around the handler sale.discount.
//
//ptolemy:event replace(items)
//ptolemy:at execution("github.com/ptolemygo/ptolemygo/examples/metaadvice.sale.discount")
type discounting func(items int) int

func price(items int) int { return 10 * items }

type sale struct{}

// discount takes one off for each item.
//
//ptolemy:when pricing
func (sale) discount(items int, next func() int) int { return next() - items }

type smallPrint struct{}

// limit lets the discount see five items at most.
//
//ptolemy:when discounting
func (smallPrint) limit(items int, next func(items int) int) int { return next(min(items, 5)) }

func main() {
	fmt.Println("no advice:", price(20))
	defer ptolemy.Register(sale{}).Deregister()
	fmt.Println("advice on price:", price(20))
	defer ptolemy.Register(smallPrint{}).Deregister()
	fmt.Println("advice on that advice:", price(20))
}
