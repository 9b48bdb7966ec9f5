-- Ranges of locations must follow the order of bytes.
ALTER TABLE vitals ALTER location TYPE TEXT COLLATE "C";

-- The latest time that a server has seen. No writer locks this row.
CREATE TABLE clock (latest BIGINT NOT NULL);
INSERT INTO clock VALUES (0);
