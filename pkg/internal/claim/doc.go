// Package claim holds what is proved, as values with their witnesses, and makes every deduction from them. Its
// functions are pure, and enclose nothing. With parameter ranges, each claim holds for every value in them.
//
// A prover fills its own part of a [Set]. [Set.Deduce] then draws what follows from the parts together, and
// [Report.Admit] keeps of a report, from whatever source, what may be said. A reason why something is not proved
// claims nothing, and is text. All else is worded by the output layer.
//
// A new kind of claim goes with its subject: that of one orbit in [Cycle], [Orbit] or [Equilibrium]; that of one
// Morse set, such as its entropy, in [Set], with a [Property] if scripts are to find it among the statements; and
// that of the whole domain, such as completeness, in [Census]. One about a range of parameters, such as a
// bifurcation, goes beside [Match]. docs/proofs/conley-index.md has the arguments.
package claim
