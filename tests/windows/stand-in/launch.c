/* launch elevated|plain COMMAND-LINE: starts a program with that one of the user's two tokens, and ends with its status. */
#include <windows.h>

enum { LAUNCH_FAILED = 100 };

static HANDLE token_for(BOOL elevated)
{
    HANDLE own, primary;
    TOKEN_ELEVATION_TYPE type;
    TOKEN_LINKED_TOKEN linked;
    DWORD size;
    OpenProcessToken(GetCurrentProcess(), TOKEN_ALL_ACCESS, &own);
    GetTokenInformation(own, TokenElevationType, &type, sizeof type, &size);
    if ((type == TokenElevationTypeFull) == elevated)
        return own;
    if (!GetTokenInformation(own, TokenLinkedToken, &linked, sizeof linked, &size)
        || !DuplicateTokenEx(linked.LinkedToken, TOKEN_ALL_ACCESS, NULL, SecurityImpersonation, TokenPrimary, &primary))
        ExitProcess(LAUNCH_FAILED);
    return primary;
}

int wmain(int count, WCHAR **arguments)
{
    STARTUPINFOW start = {
        .cb = sizeof start,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
        .hStdError = GetStdHandle(STD_ERROR_HANDLE),
    };
    PROCESS_INFORMATION program;
    HANDLE token = count == 3 ? token_for(!wcscmp(arguments[1], L"elevated")) : NULL;
    if (!token || !CreateProcessAsUserW(token, NULL, arguments[2], NULL, NULL, TRUE, 0, NULL, NULL, &start, &program))
        return LAUNCH_FAILED;
    DWORD status;
    WaitForSingleObject(program.hProcess, INFINITE);
    GetExitCodeProcess(program.hProcess, &status);
    return status;
}
