"""`window.py WORKLOAD FOLDER THREADS` prints, with DuckDB, what bench/workloads/WORKLOAD.dl prints."""

import sys

import duckdb

workload, folder, threads = sys.argv[1:]
path = f"{folder}/sale.facts".replace("'", "''")
sale = f"read_csv('{path}', delim='\t', header=false, columns={{'id':'int','shop':'text','amount':'int'}})"
escaped = "replace(replace(replace(shop, '&', '&amp;'), '<', '&lt;'), '>', '&gt;')"
query = {
    "top-three": f"""select shop, rank() over (partition by shop order by amount desc) r, id, amount
                     from {sale} qualify r <= 3 order by 1, 2, 3""",
    "running-sum": f"select max(s) from (select sum(amount) over (order by id rows unbounded preceding) s from {sale})",
    "report": f"""select '<tr><td>' || id || '</td><td>' || {escaped} || '</td><td>' || amount || '</td></tr>'
                  from {sale} order by amount desc, id""",
}[workload]
database = duckdb.connect(config={"threads": threads})
database.execute("set enable_progress_bar = false")
if workload == "report":
    print("<table>", flush=True)
database.execute(f"copy ({query}) to '/dev/stdout' (delimiter '\t', header false, quote '', use_tmp_file false)")
if workload == "report":
    print("</table>")
