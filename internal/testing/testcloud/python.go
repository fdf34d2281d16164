package testcloud

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Python runs a program in the Python of real Keystone, and returns what it prints.
func Python(t testing.TB, program string, input []byte, args ...string) []byte {
	t.Helper()
	python := exec.CommandContext(t.Context(), Root("scripts/keystone-python"), append([]string{"-c", program}, args...)...)
	var stderr bytes.Buffer
	python.Stdin, python.Stderr = bytes.NewReader(input), &stderr
	output, err := python.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	return output
}

// SQL changes real Keystone's database, for what its API would refuse or take minutes for.
func (c *Cloud) SQL(statements ...string) {
	c.t.Helper()
	if Production() {
		c.t.Skip("its SQL is SQLite's")
	}
	Python(c.t, "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.stdin.read())", []byte(strings.Join(statements, ";\n")), filepath.Join(c.dir, "db", "keystone.db"))
}

// Insert adds rows to a table of real Keystone's database, in either setup.
func (c *Cloud) Insert(table string, rows []map[string]string) {
	c.t.Helper()
	Python(c.t, `import configparser, json, sys, sqlalchemy
conf = configparser.ConfigParser(strict=False)
conf.read(sys.argv[1])
rows = json.load(sys.stdin)
with sqlalchemy.create_engine(conf["database"]["connection"]).begin() as db:
    db.execute(sqlalchemy.table(sys.argv[2], *map(sqlalchemy.column, rows[0])).insert(), rows)
`, Must(json.Marshal(rows))(c.t), filepath.Join(c.dir, "keystone.conf"), table)
}

// Copies is SQL that copies a table's newest row n times, with -1, -2 and so on after some of its columns.
func Copies(table string, n int, columns ...string) string {
	for i, column := range columns {
		columns[i] = fmt.Sprintf("%[1]s = %[1]s || '-' || rowid", column)
	}
	return fmt.Sprintf(`CREATE TEMP TABLE copies AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %[2]d)
		SELECT newest.* FROM n, (SELECT * FROM "%[1]s" ORDER BY rowid DESC LIMIT 1) AS newest;
		UPDATE copies SET %[3]s; INSERT INTO "%[1]s" SELECT * FROM copies; DROP TABLE copies`, table, n, strings.Join(columns, ", "))
}
