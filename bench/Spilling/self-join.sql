SELECT count(*), sum(a.l_quantity * b.l_discount), max(a.l_comment), min(b.l_comment)
FROM lineitem a JOIN lineitem b ON a.l_orderkey = b.l_orderkey
