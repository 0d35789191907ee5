\echo Use "ALTER EXTENSION hccc UPDATE" to load this file. \quit
