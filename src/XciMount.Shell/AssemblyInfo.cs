using System.Runtime.InteropServices;
using System.Runtime.Versioning;

[assembly: SupportedOSPlatform("windows")]

// Explorer starts the program in the folder of a dump, from which no library may be loaded.
[assembly: DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
