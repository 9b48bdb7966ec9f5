-- The latest time that a server has seen. No writer locks this row.
CREATE TABLE clock (latest BIGINT NOT NULL);
INSERT INTO clock VALUES (0);
