\ A week in a furniture workshop: the most profit for the least offcut.
Maximize multi-objectives
 profit:
  45 chairs + 130 tables - 60 lathe
 offcut: Weight=-1
  1.5 chairs + 2.5 tables
Subject To
 hours: 3 chairs + 10 tables <= 32
 orders: chairs + tables >= 3
 by_hand: lathe = 0 -> chairs <= 2
Bounds
 tables <= 2
Binary
 lathe
General
 chairs tables
End
