CREATE TABLE counters (
    revision BIGINT NOT NULL,
    grants BIGINT NOT NULL,
    datestamp BIGINT NOT NULL,
    pending BIGINT NOT NULL
);
CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE packages (
    location TEXT PRIMARY KEY,
    source TEXT NOT NULL,
    fingerprint BIGINT NOT NULL,
    watched TEXT NOT NULL,
    work_id TEXT NOT NULL,
    site TEXT NOT NULL,
    content BIGINT NOT NULL,
    state TEXT NOT NULL,
    summary TEXT NOT NULL
);
CREATE INDEX packages_seen ON packages (source, location, fingerprint, state, watched);
CREATE INDEX packages_work ON packages (work_id);
CREATE INDEX packages_site ON packages (site);
CREATE TABLE contents (content INTEGER PRIMARY KEY, work BLOB NOT NULL);
CREATE TABLE incidents (content BIGINT NOT NULL, file TEXT NOT NULL, finding TEXT NOT NULL, PRIMARY KEY (content, file));
CREATE TABLE dirty (work_id TEXT PRIMARY KEY, mark BIGINT NOT NULL);

CREATE TABLE works (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    revision BIGINT NOT NULL,
    content BIGINT NOT NULL,
    public_name TEXT NOT NULL,
    recent_site TEXT NOT NULL,
    due BIGINT NOT NULL,
    settings BIGINT NOT NULL,
    entry TEXT NOT NULL
);
CREATE INDEX works_revision ON works (revision);
CREATE INDEX works_name ON works (public_name);
CREATE INDEX works_site ON works (recent_site);
CREATE INDEX works_due ON works (due);
CREATE INDEX works_settings ON works (settings);
CREATE TABLE records (slot INTEGER PRIMARY KEY, digest BIGINT NOT NULL, body BLOB NOT NULL);
CREATE TABLE pointers (location TEXT NOT NULL, target TEXT NOT NULL, PRIMARY KEY (location, target));
CREATE INDEX pointers_target ON pointers (target);
CREATE TABLE words (
    block BIGINT NOT NULL,
    first_word BLOB NOT NULL,
    last_word BLOB NOT NULL,
    works BLOB NOT NULL,
    postings BLOB NOT NULL
);
-- With `works` in the index, a search reads few rows of the table.
CREATE INDEX words_order ON words (block, first_word, last_word, works);

CREATE TABLE grants (digest TEXT PRIMARY KEY, work_id TEXT NOT NULL, expires BIGINT NOT NULL);
CREATE TABLE journal (
    revision BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    action TEXT NOT NULL,
    work_id TEXT NOT NULL,
    reason TEXT NOT NULL,
    expires BIGINT NOT NULL
);
