"""Other people's programs: running a pipe, the analyser, the CG engine, Apertium modes."""
