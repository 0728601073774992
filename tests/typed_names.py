"""What is typed, a name, and whether it is found: the same for the server and the browser."""

CASES = [
    ("drommeheim", "420 Drømmeheim-Eventyrdal", True),
    ("droemmeheim", "420 Drømmeheim-Eventyrdal", True),
    ("drömmeheim", "420 DRØMMEHEIM", True),
    ("pahittekoping", "Påhitteköping", True),
    ("paahittekoping", "Påhitteköping", True),
    ("demobaek", "Demobæk", True),
    ("demobak", "Demobæk", True),
    ("Tovasen", "Tovåsen", True),
    ("Tovåsen", "TOVASEN", True),
    ("Tovåsen", "TOVAASEN", True),
    ("petajaskoski", "Petäjäskoski", True),
    ("linne", "Linné", True),
    ("eventyr  420", "420 Drømmeheim-Eventyrdal", True),
    ("elv", "Moelv", True),
    ("(n-1) [a]", "Line [A] (N-1)", True),
    ("", "Anything", True),
    ("eventyr 300", "420 Drømmeheim-Eventyrdal", False),
    ("3ae1", "3a1f", False),
    ("bæk", "Båk", False),
    ("d.m", "Demobæk", False),
]
