\echo Use "ALTER EXTENSION hccc UPDATE" to load this file. \quit

-- Changes the objects that 1.0.0 made. The Makefile appends the parts that are new since then.
