/** One weighted triangle with a tail, in each format. The labels need Windows-1252 at least. */
export const EXPECTED = '007-NaN:0.5 007-Zoë O’Neil:2 NaN-Zoë O’Neil:1.5 NaN-constructor:3';

export const SAMPLES = {
  'edge list': '# friends\n"Zoë O’Neil" 007 2\n007 NaN 0.5\nNaN "Zoë O’Neil" 1.5\nNaN constructor 3\n',
  csv: 'source,target,weight\nZoë O’Neil,007,2\n007,NaN,0.5\nNaN,Zoë O’Neil,1.5\nNaN,constructor,3\n',
  semicolons: 'Source;Target;Weight\nZoë O’Neil;007;2\n007;NaN;0,5\nNaN;Zoë O’Neil;1,5\nNaN;constructor;3\n',
  tsv: 'Zoë O’Neil\t007\t2\n007\tNaN\t0.5\nNaN\tZoë O’Neil\t1.5\nNaN\tconstructor\t3\n',
  matrix: `,Zoë O’Neil,007,NaN,constructor
Zoë O’Neil,0,2,1.5,0
007,2,0,0.5,0
NaN,1.5,0.5,0,3
constructor,0,0,3,0
`,
  pajek: `*Vertices 4
1 "Zoë O’Neil"
2 "007"
3 NaN
4 "constructor"
*Arcs
*Edges
1 2 2
2 3 0.5
3 1 1.5
3 4 3
`,
  gml: `graph [
  node [ id 1 label "Zoë O’Neil" ]
  node [ id 2 label "007" ]
  node [ id 3 label "NaN" ]
  node [ id 4 label "constructor" ]
  edge [ source 1 target 2 weight 2 ]
  edge [ source 2 target 3 weight 0.5 ]
  edge [ source 3 target 1 weight 1.5 ]
  edge [ source 3 target 4 weight 3 ]
]
`,
  graphml: `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>
<graph edgedefault="undirected">
<node id="Zoë O’Neil"/><node id="007"/><node id="NaN"/><node id="constructor"/>
<edge source="Zoë O’Neil" target="007"><data key="d0">2</data></edge>
<edge source="007" target="NaN"><data key="d0">0.5</data></edge>
<edge source="NaN" target="Zoë O’Neil"><data key="d0">1.5</data></edge>
<edge source="NaN" target="constructor"/>
</graph>
</graphml>
`,
  gexf: `<gexf version="1.3">
<graph>
<nodes><node id="Zoë O’Neil"/><node id="007"/><node id="NaN"/><node id="constructor"/></nodes>
<edges>
<edge source="Zoë O’Neil" target="007" weight="2"/>
<edge source="007" target="NaN" weight="0.5"/>
<edge source="NaN" target="Zoë O’Neil" weight="1.5"/>
<edge source="NaN" target="constructor" weight="3"/>
</edges>
</graph>
</gexf>
`,
  json: `{"directed": false,
"nodes": [{"id": "Zoë O’Neil"}, {"id": "007"}, {"id": "NaN"}, {"id": "constructor"}],
"links": [{"source": "Zoë O’Neil", "target": "007", "weight": 2}, {"source": "007", "target": "NaN", "weight": 0.5},
{"source": "NaN", "target": "Zoë O’Neil", "weight": 1.5}, {"source": "NaN", "target": "constructor", "weight": 3}]}
`,
};
