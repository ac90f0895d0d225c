"""A small, clean file of each text format."""

SAMPLES = {
    "formula.cnf": "c modèle\np cnf 4 2\nc p show 1 2 0\n1 -2 0\n2 3 0\nc MUST MULTIPLY BY 2**3\n",
    "terms.dnf": "c 1 Bø\np dnf 3 2\nw 1 1/3\n1 -2 0\n2 3 0\n",
    "tree.xml": '<opsa-mef>\n<define-fault-tree name="Bø">\n<define-gate name="top"><atleast min="1">\n'
    '<event name="a"/><not><basic-event name="a"/></not></atleast></define-gate>\n'
    '<define-basic-event name="a"><float value="0.1"/></define-basic-event>\n</define-fault-tree>\n</opsa-mef>\n',
    "network.uai": "MARKOV\n2\n2 3\n2\n1 0\n2 0 1\n2\n0.5 1\n6\n1 2 3\n4 0 6\n",
    "network.bif": "variable Bø { type discrete [ 2 ] { a, b }; }\nvariable c { type discrete [ 2 ] { x, y }; }\n"
    "probability ( Bø ) { table 0.5, 0.5; }\nprobability ( c | Bø ) {\n(a) 0.1, 0.9;\ndefault 1, 0;\n}\n",
    "table.csv": 'species,A,B,C,Total\nHêtre,1,0,2,3\n"Chêne, vert",0,1,1,2\nOrme,1,1,0,2\n',
    "table.txt": "1 0 1\n0 1 1\n1 1 0\n0 0 1\n",
    "numbered.tsv": "\t1\t2\t3\n1\t0\t1\t1\n2\t1\t0\t0\n3\t1\t0\t0\n",
    "edges.csv": "source;target;weight\nBø;Ash;1,5\nAsh;Eye;2\nEye;Bø;1\n",
    "edges.txt": "# Undirected\n1 2\n2 3\n3 1\n3 4\n",
    "table.mtx": "%%MatrixMarket matrix coordinate real general\n% é\n2 3 3\n1 1 1\n1 3 2.5\n2 2 1\n",
    "array.mtx": "%%MatrixMarket matrix array integer symmetric\n2 2\n1\n1\n0\n",
    "network.net": '*Vertices 3\n1 "Bø"\n2 "Ash"\n*Edges\n1 2 1\n*Edgeslist\n3 1 2\n',
    "modes.net": "*Vertices 4 2\n*Matrix\n1 1\n0 1\n",
    "network.gml": 'graph [\n directed 1\n node [ id 1 label "Bø" ]\n node [ id 2 ]\n edge [ source 1 target 2 ]\n]\n',
    "network.graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n<graph edgedefault="undirected">\n'
    '<node id="Bø"/>\n<node id="b"/>\n<edge source="Bø" target="b"/>\n</graph>\n</graphml>\n',
    "network.gexf": '<gexf>\n<graph defaultedgetype="directed">\n<nodes><node id="Bø"/><node id="b"/></nodes>\n'
    '<edges><edge source="Bø" target="b"/></edges>\n</graph>\n</gexf>\n',
    "network.json": '{"nodes": [{"id": "Bø"}, {"id": 2}],\n"links": [{"source": "Bø", "target": 2}]}\n',
    "network.sif": "Bø pp Ash Eye\nAsh pp Eye\nEye pp Fen\n",
    "network.col": "c Bø\np edge 3 2\ne 1 2\ne 2 3\n",
    "records.csv": "site,species,count\nBø,wren,2\nBø,tit,0\nAsh,wren,1\nAsh,tit,3\n",
    "mutations.maf": "#version 2.4\nHugo_Symbol\tCenter\tTumor_Sample_Barcode\nTP53\tBø\tS1\nKRAS\tBø\tS2\n",
    "margins.json": '{\n"rows": [1, 1],\n"columns": [1, 1],\n"forbidden": [[0, 0]]\n}\n',
    "system.json": '{"matrix": [[0.1, 2]],\n"lower": [null], "upper": [4], "bounds": [0, 3]}\n',
    "system.opb": "* #variable= 3 #constraint= 1\n+1 x1 +2 ~x2 >= 1 ;\n",
    "system.latte": "3 3\n3 -1 -1\n0 1 0\n0 0 1\n",
}
