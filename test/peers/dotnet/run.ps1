# run.ps1 SOURCE CLASS ARGUMENTS: compiles a C# file against the WCF client that
# ships inside PowerShell, and calls the class's static Run(string[]).
$ErrorActionPreference = 'Stop'
$source, $class, $rest = $args
$wcf = 'Primitives', 'Http', 'NetTcp', 'NetFramingBase' | ForEach-Object { "$PSHOME/System.ServiceModel.$_.dll" }
$references = @(Get-ChildItem "$PSHOME/ref/*.dll" | ForEach-Object FullName) + $wcf
Add-Type -Path $source -ReferencedAssemblies $references -IgnoreWarnings -WarningAction SilentlyContinue -CompilerOptions '-nowarn:1701,1702'
([type]$class)::Run([string[]]@($rest))
