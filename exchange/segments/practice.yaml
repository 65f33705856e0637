# A house segment. Its rules are the defaults of exchange/engine/parameters.py.
practice:
  title: Practice, the plain book for a first lesson
  rules: {}
