SELECT count(*), sum(f.amount), max(o.few) FROM facts f JOIN facts o ON f.partner = o.id
