# run.ps1 SOURCE CLASS ARGUMENTS: compiles a C# file and those in shared/ against
# the WCF client that ships inside PowerShell, and calls the class's static
# Run(string[]).
$ErrorActionPreference = 'Stop'
$source, $class, $rest = $args
$wcf = 'Primitives', 'Http', 'NetTcp', 'NetFramingBase' | ForEach-Object { "$PSHOME/System.ServiceModel.$_.dll" }
$references = @(Get-ChildItem "$PSHOME/ref/*.dll" | ForEach-Object FullName) + $wcf
$sources = @($source) + @(Get-ChildItem "$PSScriptRoot/shared/*.cs" | ForEach-Object FullName)
Add-Type -Path $sources -ReferencedAssemblies $references -IgnoreWarnings -WarningAction SilentlyContinue -CompilerOptions '-nowarn:1701,1702'
([type]$class)::Run([string[]]@($rest))
