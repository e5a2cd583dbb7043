INSERT OR IGNORE INTO builds (build, version, git_commit, compiler, engines, cpu, host, isa,
                              corrections)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
