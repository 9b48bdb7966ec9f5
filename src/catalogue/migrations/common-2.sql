-- By what a blocked work is known again under another ID. `follows` is the ID whose block it took over, if any.
CREATE TABLE block_marks (
    mark BIGINT NOT NULL,
    is_place BIGINT NOT NULL,
    work_id TEXT NOT NULL,
    follows TEXT NOT NULL,
    PRIMARY KEY (mark, work_id)
);
