package stream

import "github.com/morseflow/morseflow/pkg/internal/model/system"

// The format, as the header names it. A reader opens every version up to its own.
const (
	formatName    = "morseflow"
	formatVersion = 3
)

// A kind is the "type" of a record.
type kind string

const (
	kindHeader        kind = "header"
	kindStage         kind = "stage"
	kindBoxes         kind = "boxes"
	kindEnclosure     kind = "enclosure"
	kindImages        kind = "images"
	kindDecomposition kind = "decomposition"
	kindEdges         kind = "edges"
	kindVerdict       kind = "verdict"
	kindCheck         kind = "check"
	kindIndices       kind = "indices"
	kindIndex         kind = "index"
	kindError         kind = "error"
	kindEnd           kind = "end"
)

// A role says which set a boxes record belongs to.
type role string

const (
	roleGrid      role = "grid"
	roleMorse     role = "morse"
	roleInvariant role = "invariant"
	roleTube      role = "tube"
)

// A record is any of the structs below. The library also takes the name of an inlined struct for a field, so
// each has a name that is not UTF-8, and that no stream can use.
type record interface{ isRecord() }

type tag struct {
	Type kind `msgpack:"type"`
}

func (tag) isRecord() {}

type formatRecord struct {
	tag     `msgpack:"\xff,inline"`
	Format  string `msgpack:"format"`
	Version int    `msgpack:"version"`
}

type headerRecord struct {
	formatRecord `msgpack:"\xff,inline"`
	System       system.Spec `msgpack:"system"`
	Cells        []int       `msgpack:"cells"`
	Rigorous     bool        `msgpack:"rigorous"`
	Budget       int         `msgpack:"budget,omitempty"`       // with --adapt
	PlainBudget  int         `msgpack:"plain_budget,omitempty"` // without
}

type stageRecord struct {
	tag     `msgpack:"\xff,inline"`
	Command []string `msgpack:"command"`
}

type boxesRecord struct {
	tag   `msgpack:"\xff,inline"`
	Role  role   `msgpack:"role"`
	ID    int    `msgpack:"id"`
	Runs  []byte `msgpack:"runs"`
	Cells []int  `msgpack:"cells,omitempty"` // of a finer grid, if the set lies on one
}

type enclosureRecord struct {
	tag      `msgpack:"\xff,inline"`
	Rigorous bool   `msgpack:"rigorous"`
	Step     string `msgpack:"step,omitempty"`
	Tau      string `msgpack:"tau,omitempty"`
	Shard    []int  `msgpack:"shard,omitempty"`
}

type extentRecord struct {
	tag   `msgpack:"\xff,inline"`
	First int `msgpack:"first"`
	Count int `msgpack:"count"`
}

type imagesRecord struct {
	extentRecord `msgpack:"\xff,inline"`
	Width        int    `msgpack:"width"`
	Status       []byte `msgpack:"status"`
	Corners      []byte `msgpack:"corners"`
}

type decompositionRecord struct {
	tag  `msgpack:"\xff,inline"`
	Sets int `msgpack:"sets"`
}

type edgesRecord struct {
	tag   `msgpack:"\xff,inline"`
	Pairs []byte `msgpack:"pairs"`
}

type verdictRecord struct {
	tag            `msgpack:"\xff,inline"`
	Criterion      string       `msgpack:"criterion"`
	Verified       bool         `msgpack:"verified"`
	DomainIsolated bool         `msgpack:"domain_isolated"`
	Repair         *repairField `msgpack:"repair,omitempty"`
}

type repairField struct {
	Found   int `msgpack:"found"`
	Dropped int `msgpack:"dropped"`
	Merged  int `msgpack:"merged"`
}

type checkRecord struct {
	tag      `msgpack:"\xff,inline"`
	ID       int          `msgpack:"id"`
	Verified bool         `msgpack:"verified"`
	Relative bool         `msgpack:"relative,omitempty"`
	Reason   string       `msgpack:"reason,omitempty"`
	Touches  []touchField `msgpack:"touches,omitempty"`
}

type touchField struct {
	Set int   `msgpack:"set"`
	At  []int `msgpack:"at"`
}

type indicesRecord struct {
	tag          `msgpack:"\xff,inline"`
	Coefficients string `msgpack:"coefficients"`
}

type indexRecord struct {
	tag       `msgpack:"\xff,inline"`
	ID        int            `msgpack:"id"`
	Index     *indexField    `msgpack:"index,omitempty"`
	Reason    string         `msgpack:"reason,omitempty"`
	Proved    []string       `msgpack:"proved,omitempty"`
	Witnesses []witnessField `msgpack:"witnesses,omitempty"`
	Likeness  string         `msgpack:"likeness,omitempty"`
}

type indexField struct {
	Betti       []int      `msgpack:"betti"`
	Torsion     [][]string `msgpack:"torsion"`
	Polynomials []string   `msgpack:"polynomials"`
	Factors     [][]string `msgpack:"factors,omitempty"`
}

type errorRecord struct {
	tag     `msgpack:"\xff,inline"`
	Stage   string `msgpack:"stage"`
	Message string `msgpack:"message"`
}

type endRecord struct {
	tag   `msgpack:"\xff,inline"`
	CRC32 int64 `msgpack:"crc32"`
}
