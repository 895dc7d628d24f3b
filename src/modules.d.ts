declare module '*?wasm' {
  /** The compiled AssemblyScript module, as base64. */
  const code: string;
  export default code;
}
