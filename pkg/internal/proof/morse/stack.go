package morse

// A stack holds frames in pages, so that it never moves them. It may grow as deep as a component is large.
type stack struct {
	pages []*[pageFrames]frame
	depth uint
}

const pageFrames = 1 << 8

// push returns a new top frame, with any contents.
func (s *stack) push() *frame {
	if s.depth == uint(len(s.pages))*pageFrames {
		s.pages = append(s.pages, new([pageFrames]frame))
	}
	s.depth++
	return s.top()
}

// pop drops the top frame and returns the next, or nil.
func (s *stack) pop() *frame {
	s.depth--
	if s.depth == 0 {
		return nil
	}
	return s.top()
}

func (s *stack) top() *frame { return &s.pages[(s.depth-1)/pageFrames][(s.depth-1)%pageFrames] }
