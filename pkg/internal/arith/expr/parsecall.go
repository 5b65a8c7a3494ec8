package expr

// This file holds the parser's rules for calls.

// arguments reads the brackets after the name f of a function. It also returns the indices of the commas.
func (p *parser) arguments(f token) (arguments []*Node, commas []int, err error) {
	if closer(p.peek().kind) == 0 {
		return nil, nil, p.missingBrackets(f)
	}
	opening, err := p.open()
	if err != nil {
		return nil, nil, err
	}
	for {
		n, err := p.formula()
		if err != nil {
			return nil, nil, err
		}
		arguments = append(arguments, n)
		if p.peek().kind != ',' {
			return arguments, commas, p.close(opening)
		}
		if f.kind == functionToken && f.op != Min && f.op != Max {
			return nil, nil, p.extraArgument(f)
		}
		commas = append(commas, p.next)
		p.take()
	}
}

// call reads a call of a reserved function.
func (p *parser) call() (*Node, error) {
	f := p.take()
	arguments, commas, err := p.arguments(f)
	if err != nil {
		return nil, err
	}
	n := arguments[0]
	if f.op != Min && f.op != Max {
		return &Node{Op: f.op, X: n, Column: f.column}, nil
	}
	for _, next := range arguments[1:] {
		n = &Node{Op: f.op, X: n, Y: next, Column: f.column}
	}
	return n, p.checkCommas(f, commas)
}

// isCalled reports whether the name that comes next is that of a function.
func (p *parser) isCalled(name string) bool {
	if p.scope.defines(name) {
		return p.scope.arity(name) > 0
	}
	return closer(p.at(1).kind) != 0 && routineNamed(name) != nil
}

// namedCall reads a call of a function of the system or of the library.
func (p *parser) namedCall() (*Node, error) {
	f := p.take()
	r := &routine{name: f.name}
	if f.kind == leafToken {
		r = &routine{name: f.node.Name, arity: p.scope.arity(f.node.Name)}
	}
	name := r.name
	if r.arity == 0 {
		r = routineNamed(name)
		name = r.name
		if p.scope.defines(name) {
			name = hiddenPrefix + name
		}
	}
	arguments, commas, err := p.arguments(f)
	switch {
	case err != nil:
		return nil, err
	case r.more:
		err = p.checkCommas(f, commas)
	case len(arguments) != r.arity:
		err = p.wrongCount(f, r.arity, commas)
	}
	return NewCall(name, f.column, arguments...), err
}
