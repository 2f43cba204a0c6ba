@echo off
rem The command of an installed Grainpass.
setlocal
set "NODE_OPTIONS="
set "NODE_PATH="
"%~dp0..\runtime\node.exe" "%~dp0..\dist\main\cli\grainpass.js" %*
exit /b %errorlevel%
