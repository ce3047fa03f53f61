NAME fleet
ROWS
 N cost
 N fumes
 G load
 L yard
COLUMNS
 M1 'MARKER' 'INTORG'
 vans cost 2 fumes 3.5
 vans load 2 yard 1
 bikes cost 3 fumes 0.25
 bikes load 1 yard 1
 truck cost 3 fumes 9
 truck load 4 yard 2
 M2 'MARKER' 'INTEND'
RHS
 rhs load 4 yard 5
RANGES
 span load 2
BOUNDS
 UP bnd vans 2
 UP bnd bikes 4
 BV bnd truck
ENDATA
