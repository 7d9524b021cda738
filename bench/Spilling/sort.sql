SELECT * FROM lineitem ORDER BY l_shipdate, l_comment, l_orderkey, l_linenumber OFFSET 5990000
