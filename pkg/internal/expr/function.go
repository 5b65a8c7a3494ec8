package expr

import "strings"

// functionNames holds the canonical name of each operation that is written as a call.
var functionNames = [...]string{
	Min: "min", Max: "max", Sqrt: "sqrt", Exp: "exp", Log: "log", Sin: "sin", Cos: "cos",
	Tan: "tan", Atan: "atan", Sinh: "sinh", Cosh: "cosh", Tanh: "tanh", Abs: "abs",
}

// builtin returns the function, or Pi, that a word stands for. Case does not matter, except that
// Π is not π.
func builtin(word string) (Op, bool) {
	if word == "π" {
		return Pi, true
	}
	word = strings.ToLower(word)
	switch word {
	case "":
		return 0, false
	case "pi":
		return Pi, true
	case "ln":
		return Log, true
	case "arctan":
		return Atan, true
	case "fabs":
		return Abs, true
	}
	for op, name := range functionNames {
		if name == word {
			return Op(op), true
		}
	}
	return 0, false
}

// isModule reports whether word is a prefix under which programs call functions, as in np.sin.
func isModule(word string) bool {
	return word == "np" || word == "numpy" || word == "math" || word == "Math"
}

// member is like builtin for the word after a module prefix.
func member(word string) (Op, bool) {
	switch word {
	case "minimum":
		return Min, true
	case "maximum":
		return Max, true
	case "absolute":
		return Abs, true
	}
	return builtin(word)
}

// functionFix advises on a call of a function that does not exist.
func functionFix(word string) string {
	var known []string
	for _, name := range functionNames {
		if name != "" {
			known = append(known, name)
		}
	}
	list := "the functions are " + strings.Join(known, ", ")
	switch lower := strings.ToLower(word); lower {
	case "log10", "lg":
		return "write log(x)/log(10)"
	case "log2":
		return "write log(x)/log(2)"
	case "pow", "power":
		return "write x^y"
	case "square", "sqr":
		return "write x^2"
	case "sec":
		return "write 1/cos(x)"
	case "csc", "cosec":
		return "write 1/sin(x)"
	case "cot":
		return "write cos(x)/sin(x)"
	case "sech":
		return "write 1/cosh(x)"
	case "asin", "arcsin":
		return "write atan(x/sqrt(1 - x^2))"
	case "acos", "arccos":
		return "write pi/2 - atan(x/sqrt(1 - x^2))"
	case "asinh", "arcsinh":
		return "write log(x + sqrt(x^2 + 1))"
	case "atanh", "arctanh":
		return "write log((1 + x)/(1 - x))/2"
	case "sign", "sgn", "heaviside", "step", "floor", "ceil", "round":
		return "formulas must be continuous, so use a steep ramp such as tanh(100*x)"
	case "mod", "fmod":
		return "leave it out and list the variable under periodic"
	case "atan2", "arctan2":
		return list
	default:
		if near, ok := Closest(lower, known); ok {
			return "did you mean " + near + "?"
		}
	}
	return "to multiply, write " + word + "*(…); " + list
}
