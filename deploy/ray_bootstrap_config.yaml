# A Ray head that finds no such file in its HOME asks cloud metadata addresses where it is running.
{}
