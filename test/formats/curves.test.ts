/** The files of `tables` and of `grid.faces`, as programs and instruments write them. */
import { expect, test } from "vitest";
import { parseFaces } from "../../ts/formats/curve.js";
import { parseCurve } from "../../ts/formats/index.js";
import { bytesOf, npyHeader } from "../../ts/formats/npy.js";

const rows = [
  [0, 1],
  [0.5, 0.25],
  [2, 0.001],
];
const npy = (shape, values) =>
  Buffer.concat([npyHeader(shape), bytesOf(Float64Array.from(values))]);

test.each([
  ["a clean one", "0,1\n0.5,0.25\n2,0.001\n"],
  ["pandas", ",t,power\n0,0.0,1.0\n1,0.5,0.25\n2,2.0,0.001\n"],
  ["pandas with no index", "t,power\n0.0,1.0\n0.5,0.25\n2.0,0.001\n"],
  ["pandas with no names", ",0,1\n0,0.0,1.0\n1,0.5,0.25\n2,2.0,0.001\n"],
  ["pandas with neither", "0,1\n0.0,1.0\n0.5,0.25\n2.0,0.001\n"],
  ["pandas with no header", "0,0.0,1.0\n1,0.5,0.25\n2,2.0,0.001\n"],
  ["pandas after a filter", ",t,power\n3,0.0,1.0\n7,0.5,0.25\n8,2.0,0.001\n"],
  ["a Series", ",0\n0.0,1.0\n0.5,0.25\n2.0,0.001\n"],
  [
    "several columns, of which one has the table's name",
    "t,dark,Pulse (W)\n0,9,1\n0.5,9,0.25\n2,9,0.001\n",
  ],
  ["NumPy", "# t power\n0.000e+00 1.000e+00\n5.000e-01 2.500e-01\n2.000e+00 1.000e-03\n"],
  ["Excel", "\ufeffTime (ns),Power,,\r\n0,1,,\r\n0.5,0.25,,\r\n2,1.00E-03,,\r\n,,,\r\n"],
  ["Excel in German", "sep=;\r\nZeit;Leistung\r\n0;1\r\n0,5;0,25\r\n2;1,00E-03\r\n"],
  ["Excel with quotes", 'Zeit,Leistung\r\n0,1\r\n"0,5","0,25"\r\n2,"0,001"\r\n'],
  [
    "Excel's Unicode text",
    Buffer.from("\ufeffZeit\tLeistung\r\n0\t1\r\n0,5\t0,25\r\n2\t0,001\r\n", "utf16le"),
  ],
  [
    "a spectrometer",
    "Data from film.txt Node\n\nDate: Mon Mar 04 10:15:02 CET 2024\nIntegration Time (sec): 1.000000E-1\n" +
      "Number of Pixels in Spectrum: 3\n>>>>>Begin Spectral Data<<<<<\n0.000\t1.00\n0.500\t0.25\n2.000\t0.001\n" +
      ">>>>>End Processed Spectral Data<<<<<\n",
  ],
  [
    "one with a row of units",
    "Wave;Sample\n[nm];[counts]\n\n 0,00; 1,000\n 0,50; 0,250\n 2,00; 0,001\n",
  ],
  ["one with a key above its data", "XUNITS,NANOMETERS\nNPOINTS,3\n0,1\n0.5,0.25\n2,0.001\n"],
  ["one with a count above its data", "3\n0 1\n0.5 0.25\n2 0.001\n"],
  ["an npy", npy([3, 2], rows.flat())],
])("a table from %s", (_, content) => {
  expect(parseCurve(content, "curve", "pulse")).toEqual(rows);
});

test.each([
  ["800,1\n700,2\n600,3\n", /line 2: the argument 700 follows 800.*reverse the order/],
  ["0,1\n1,2\n1,3\n", /line 3: the argument 1 follows 1.*keep one row/],
  ["t,p\n0,1\n1,\n2,3\n", /line 3: there are 1 numbers/],
  ["t,p\n0,\n1,2\n2,3\n", /line 2: there are 1 numbers/],
  ["t,p\n0,1\n1,#N/A\n2,3\n", /line 3: cell 2 is "#N\/A"/],
  ["t,p\nNaN,1\n1,2\n2,3\n", /line 2: cell 1 is "NaN"/],
  ["t,p\n,1\n1,2\n2,3\n", /line 2: cell 1 is empty/],
  ["t,p\n0,NaN\n1,2\n2,3\n", /line 2: cell 2 is "NaN"/],
  [
    "t,a,b\n0.5,1,2\n1,2,3\n",
    /3 columns of numbers, "t", "a", "b"; keep .* name the column of the values pulse/,
  ],
  ["t,p\n0,5%\n1,7%\n", /1 column of numbers.*no unit or %/],
  ['t,p\n0,"1,000"\n1,"2,500"\n', /may mark decimals or thousands/],
  ["0,1\n1,2\nScans averaged,10\n", /line 3/],
  ["", /no row of numbers/],
  [npy([2, 3], rows.flat()), /shape \(2, 3\); save numpy\.column_stack/],
])("the cause of a fault is named: %j", (content, message) => {
  expect(() => parseCurve(content, "curve", "pulse")).toThrow(message);
});

test.each([
  ["0\n0.5\n1\n3\n"],
  ["0,0.5,1,3\n"],
  [",x\n0,0.0\n1,0.5\n2,1.0\n3,3.0\n"],
  ["0\n0.0\n0.5\n1.0\n3.0\n"],
  [npy([4], [0, 0.5, 1, 3])],
])("faces from %j", (content) => {
  expect(parseFaces(content, "faces")).toEqual([0, 0.5, 1, 3]);
});
