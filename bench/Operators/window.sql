SELECT sum(place), max(running) FROM (
    SELECT rank() OVER w AS place, sum(amount) OVER w AS running FROM facts WINDOW w AS (PARTITION BY medium ORDER BY id))
