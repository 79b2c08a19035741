package recorder

import (
	"fmt"
	"reflect"
	"strings"
)

// maxText is the most bytes kept of a value or an error.
const maxText = 200

// textOf formats a value. That may run the program's own methods, so it is left
// to package fmt, which recovers their panics.
func textOf(value any) (text string) {
	switch value := value.(type) {
	case []byte:
		text = string(value[:min(len(value), maxText+1)])
	case string:
		text = value
	default:
		if tooDeep(reflect.ValueOf(value), 0) {
			return fmt.Sprintf("(a %T that is too deep to show)", value)
		}
		text = fmt.Sprint(value)
	}
	if len(text) > maxText {
		text = strings.ToValidUTF8(text[:maxText], "") + "..."
	}
	return text
}

const maxDepth = 100

// tooDeep goes where fmt would, to find a value that would overflow its stack:
//
//	m := map[string]any{}
//	m["self"] = m
func tooDeep(v reflect.Value, depth int) bool {
	if !v.IsValid() || formatsItself(v) {
		return false
	}
	if depth > maxDepth {
		return true
	}
	switch v.Kind() {
	case reflect.Pointer:
		return depth == 0 && tooDeep(v.Elem(), 1) // further in, fmt prints the address
	case reflect.Interface:
		return tooDeep(v.Elem(), depth+1)
	case reflect.Struct:
		for _, field := range v.Fields() {
			if tooDeep(field, depth+1) {
				return true
			}
		}
	case reflect.Map, reflect.Slice, reflect.Array:
		for _, element := range v.Seq2() {
			if tooDeep(element, depth+1) {
				return true
			}
		}
	}
	return false
}

func formatsItself(v reflect.Value) bool {
	if !v.CanInterface() {
		return false
	}
	switch v.Interface().(type) {
	case fmt.Formatter, fmt.Stringer, error:
		return true
	}
	return false
}
