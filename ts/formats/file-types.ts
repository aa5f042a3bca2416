/** Kinds of file that are not read, and how to convert each. */

const viaNumpy = (load: string): string =>
  `convert it in Python, as with numpy.save("f.npy", ${load})`;

const cures: [extension: RegExp, start: RegExp, kind: string, cure: string][] = [
  [/\.mat$/i, /^MATLAB /, "a MATLAB file", 'write the array with writematrix(f, "f.csv")'],
  [
    /\.(xlsx?|ods)$/i,
    /^\xd0\xcf.\xe0|^PK.*(Content_Types|xl\/|mimetype|docProps)/s,
    "a spreadsheet",
    "save the sheet as CSV",
  ],
  [
    /\.(h5|hdf5?|nc|jld2)$/i,
    /^\x89HDF|^CDF[^\w\s]/,
    "an HDF5 or netCDF file",
    viaNumpy('h5py.File(name)["f"] or xarray.open_dataset(name)["f"]'),
  ],
  [
    /\.(parquet|feather|pkl|pickle)$/i,
    /^PAR1|^ARROW1|^\x80[^\w\s]/,
    "a binary table",
    "load it with pandas, and write it with to_csv",
  ],
  [/\.(gz|zip)$/i, /^.\x8b|^PK[^\w\s]{2}/s, "an archive", "unpack it"],
  [
    /\.(rds|rdata|fits|json|bin)$/i,
    /\0\0\0/,
    "neither a table nor an array of NumPy",
    "save the values as CSV or .npy",
  ],
];

function advice(found: (typeof cures)[number] | undefined): string | undefined {
  return found && `is ${found[2]}, which kinreact does not read; ${found[3]}`;
}

/** What to say of a file with this name, unless it is of a kind that is read. */
export function adviceByName(name: string): string | undefined {
  if (name.endsWith("solution.nc")) return undefined;
  return advice(cures.find(([extension]) => extension.test(name)));
}

/** The same for a file with this content. A table is read whatever its name. */
export function adviceByContent(bytes: Uint8Array, name: string): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 512));
  const found = advice(cures.find(([, signature]) => signature.test(start)));
  return found && (adviceByName(name) ?? found);
}
