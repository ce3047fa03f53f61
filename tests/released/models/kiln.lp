Minimize
 fuel: 3 mugs + 5 vases + 2 firing
Subject To
 shelf: 2 mugs + 3 vases - 7 firing <= 0
 takings: 4 mugs + 9 vases >= 4
Bounds
 mugs <= 3
 vases <= 2
Binary
 firing
General
 mugs vases
End
