"""In: a recording, screened or not.
Out: what any screen of traces can do: scrolling, montages and gain, going to a time, and the ruler.
"""
