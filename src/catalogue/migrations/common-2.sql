-- By what a blocked work is known again under another ID. `follows` is the ID whose block it took over, if any.
CREATE TABLE block_marks (
    mark BIGINT NOT NULL,
    is_place BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    follows TEXT NOT NULL,
    PRIMARY KEY (mark, work_id)
);

-- What ties a package to others: digests of the names that it has, and of those that it points to.
CREATE TABLE ties (tie BIGINT NOT NULL, location TEXT NOT NULL, PRIMARY KEY (tie, location));
CREATE INDEX ties_location ON ties (location);

-- The files of packages that share their folder. `package` is the tie of the package's place.
CREATE TABLE listed_files (package BIGINT NOT NULL, file BIGINT NOT NULL, place BIGINT NOT NULL, PRIMARY KEY (package, place));
CREATE INDEX listed_files_file ON listed_files (file);

-- What a rescan looks at in place of all files: the stamps of folders, and those of each package's metadata files.
CREATE TABLE folders (
    source TEXT NOT NULL,
    path TEXT NOT NULL,
    stamp BIGINT NOT NULL,
    is_package BIGINT NOT NULL,
    loose BIGINT NOT NULL,
    PRIMARY KEY (source, path)
);
CREATE TABLE vitals (
    location TEXT PRIMARY KEY,
    files TEXT NOT NULL,
    digest BIGINT NOT NULL
);
INSERT INTO vitals SELECT location, '[]', 0 FROM packages WHERE state <> 'other';
