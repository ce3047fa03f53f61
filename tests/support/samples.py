"""A small file of each format, with the fronts of the clause files."""

from tests.support.mof import mof, on, vector

MCNF = "c two of three\nh 1 2 0\no1 3 -1 0\no2 4 -2 0\no2 1 1\n -2 0\n"
OLD_WCNF = "c old\np wcnf 3 3 10\n10 1 2 0\n3 -1 0\n4 -2 0\n"
NEW_WCNF = "h 1 2 0\n3 -1 0\n4 -2 0\n2 0\n"
OPB = "* #variable= 2 #constraint= 1\nmin: +3 x1 ;\nmin: -4 ~x2 +4;\n+1 ~x1\n+1 ~x2 <=1;\n"
OFFSET = "* objective offset for previous objective: "
CLAUSE_FILES = [
    ("mcnf", MCNF, [(0, 5), (3, 0)]),
    ("wcnf", OLD_WCNF, [(3,)]),
    ("wcnf", "p wcnf 1 2\n7 1 0\n9 -1 0\n", [(7,)]),
    ("wcnf", NEW_WCNF, [(5,)]),
    ("wcnf", "h 0\n1 1 0\n", []),
    ("mcnf", "o3 2 1 -1 0\no1 1 0\n", [(1, 0, 0)]),
    ("opb", OPB, [(0, 4), (3, 0)]),
    ("opb", "max: 5 x1 ~x2 +1 x3;\nmin: 1 x1;\n1 x2 1 x3 = 1;", [(1, 0), (6, 1)]),
    ("opb", "min: 1 a 2 b 4 c;\n1 a 1 b 1 c > 1;\n1 a 1 b < 2;\n-1 a >= 0;", [(6,)]),
    ("mcnf", "h 1 2 0\no 1 5 -1 0\no  2 3 -2 0", [(0, 3), (5, 0)]),
    ("mcnf", "c objective offsets: ( -2 0 7 )\nh 1 0\no 1 5 -1 0\no 2 3 -1 0", [(3, 3, 7)]),
    ("wcnf", "c objective offset: -9\nh 1 0\n2 -1 0", [(-7,)]),
    ("wcnf", "p wcnf 1 2 2.5\n2.5 1 0\n1.5 -1 0", [(1.5,)]),
    ("opb", "min: 1 x1;\nmin: -4 x1;\n" + OFFSET + "4\n1 x1 >= 0;", [(0, 4), (1, 0)]),
    ("opb", "min: 1 a 1 b;\nmax: 1 a 1 b;\n1 a 1 b != 1;", [(0, 0), (2, 2)]),
    ("opb", "min: 1 é 2 b 4 c;\n1 é 1 b 1 c≥1;\n1 é ≤ 0;\n1 b ≠ 1;", [(4,)]),
    ("opb", "min: y - 1.5 x ~z + ~z;\n-x + y >= -1;", [(-0.5,)]),
    ("opb", "min: 2*a -3*a*b +1*b;\n1*a >= 1;", [(0,)]),
    ("opb", "max: 1 a 1 b;\n0.10000000000000001 a 0.20000000000000001 b <= 0.3;", [(2,)]),
    ("opb", "min: 1 a;\n0.3333333333333333 a 0.6666666666666666 b >= 1;", [(1,)]),
]

FIXED = """\
NAME          TWO WORDS
OBJSENSE
    MAX
ROWS
 N  MY GAIN
 N  COST
 E  MY ROW
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X 1       MY GAIN            2.0   MY ROW             1.0
    X 1       COST              -1.0
    Y         MY ROW             1.0   COST              -1.0
    MARKER    'MARKER'                 'INTEND'
RHS
              MY ROW             3.0   COST              10.0
RANGES
    R         MY ROW            -1.0
BOUNDS
 PL B         X 1
ENDATA
"""
FREE = """\
NAME
ROWS
 N a 2 1 0 0
 N b 1 -3 0 0
 G on
COLUMNS
 x a 1 b 1
 x on 1
 y a -1D1
RHS
 on 2
BOUNDS
 UI x 3
 BV y
INDICATORS
 IF on y 1
ENDATA
"""
SWITCH = {"type": "Indicator", "activate_on": "zero", "set": {"type": "LessThan", "upper": 2}}
MOF = mof(
    "xy",
    vector([{"x": 0.1}, {"y": -1}], [0.2, 0]),
    [
        on("x", "Integer"),
        on("y", "ZeroOne"),
        {
            "function": vector([{"x": 1}, {"x": -1}], [0, 3]),
            "set": {"type": "Nonnegatives", "dimension": 2},
        },
        {"name": "low", "function": vector([{"y": 1}, {"x": 1}], [0, 1]), "set": SWITCH},
    ],
    "max",
)

ROWS = [["name", "value", "cost"], ["Café", 12.5, 1250], ["Mill", -3, 900], ["Quay", 7, 20000.75]]
