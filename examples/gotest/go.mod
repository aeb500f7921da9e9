module example.com/acceptance

go 1.26.0

require github.com/egoncheck/egoncheck v0.0.0

// The module is not published, so point this at your clone.
replace github.com/egoncheck/egoncheck => ../..
