-- Which work each pointer of a package means. `work_id` is the work that points, and `basis` how the other was found.
CREATE TABLE links (
    location TEXT NOT NULL,
    pointer BIGINT NOT NULL,
    target TEXT NOT NULL,
    work_id TEXT NOT NULL,
    is_upward BIGINT NOT NULL,
    basis TEXT NOT NULL,
    PRIMARY KEY (location, pointer, target)
);
CREATE INDEX links_work ON links (work_id, is_upward);
CREATE INDEX links_target ON links (target, is_upward);

-- The works that the block of a whole has reached, and by what each is known again under another ID.
CREATE TABLE takedowns (work_id TEXT NOT NULL, whole TEXT NOT NULL, PRIMARY KEY (work_id, whole));
CREATE INDEX takedowns_whole ON takedowns (whole);
CREATE TABLE takedown_marks (
    mark BIGINT NOT NULL,
    is_place BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    PRIMARY KEY (mark, work_id)
);
CREATE INDEX takedown_marks_work ON takedown_marks (work_id);

-- The files of a work that is down which another work, the `sharer`, lists too.
CREATE TABLE takedown_files (
    file BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    sharer TEXT NOT NULL,
    PRIMARY KEY (file, work_id, sharer)
);
CREATE INDEX takedown_files_work ON takedown_files (work_id);

-- By what a work whose last package has gone is known again, should it be blocked afterwards.
CREATE TABLE departures (work_id TEXT NOT NULL PRIMARY KEY, traces TEXT NOT NULL);

-- The journal also has each change of a work's state. `details` is JSON.
ALTER TABLE journal ADD COLUMN details TEXT NOT NULL DEFAULT '{}';
CREATE INDEX journal_work ON journal (work_id);

-- What the archivist has decided about single works, as JSON, and by what those are known again under another ID.
CREATE TABLE decisions (work_id TEXT NOT NULL PRIMARY KEY, has_blocks BIGINT NOT NULL, decided TEXT NOT NULL);
CREATE INDEX decisions_blocks ON decisions (has_blocks);
CREATE TABLE decision_marks (
    mark BIGINT NOT NULL,
    is_place BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    PRIMARY KEY (mark, work_id)
);
CREATE INDEX decision_marks_work ON decision_marks (work_id);
CREATE TABLE aliases (alias BIGINT NOT NULL, work_id TEXT NOT NULL, PRIMARY KEY (alias, work_id));
CREATE INDEX aliases_work ON aliases (work_id);

-- The files that the block of a part closes in its work, and so in every other. `sharer` is the other work by whose
-- listing the file is known, if any.
CREATE TABLE blocked_files (
    file BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    sharer TEXT NOT NULL,
    PRIMARY KEY (file, work_id)
);
CREATE INDEX blocked_files_work ON blocked_files (work_id);
-- What reading one version of a file has shown: its digest, or which files hold the captures below a URL.
CREATE TABLE examinations (question BIGINT NOT NULL PRIMARY KEY, answer TEXT NOT NULL);

-- Every OAI identifier that a work has or had, but for a default one that is still in use.
CREATE TABLE oai_identifiers (identifier TEXT NOT NULL PRIMARY KEY, work_id TEXT NOT NULL);

-- Each grant has a number among those of its work.
ALTER TABLE grants ADD COLUMN number BIGINT NOT NULL DEFAULT 0;
ALTER TABLE grants ADD COLUMN is_preview BIGINT NOT NULL DEFAULT 0;
CREATE INDEX grants_work ON grants (work_id);
UPDATE grants SET number = (
    SELECT count(*) FROM grants AS other WHERE other.work_id = grants.work_id AND other.digest <= grants.digest
);

-- The sign-ins that were ended before they expired.
CREATE TABLE ended_logins (id TEXT NOT NULL PRIMARY KEY, expires BIGINT NOT NULL);
-- The digests of the links to the desk that have not been used, and of the cookies of staff who are signed in.
CREATE TABLE desk_keys (digest TEXT NOT NULL PRIMARY KEY, actor TEXT NOT NULL, expires BIGINT NOT NULL);

-- The pages that count against a reader's share today. `saver` is a digest of the day and their login or address.
CREATE TABLE saved_pages (
    saver BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    page BIGINT NOT NULL,
    day TEXT NOT NULL,
    PRIMARY KEY (saver, work_id, page)
);
CREATE INDEX saved_pages_day ON saved_pages (day);

-- How often each work was used on each day. `day` is as in 2030-12-31.
CREATE TABLE usage_counts (
    work_id TEXT NOT NULL,
    day TEXT NOT NULL,
    views BIGINT NOT NULL,
    downloads BIGINT NOT NULL,
    replays BIGINT NOT NULL,
    robots BIGINT NOT NULL,
    PRIMARY KEY (work_id, day)
);
