/*
 * The user at the desktop, and Explorer. It answers each line of stdin with lines on stdout and then one that holds a dot.
 * Support/Screen.cs is the other end.
 *
 *   look                      each window, and indented below it its visible controls: handle, class, state and text
 *   click HANDLE              presses a button
 *   type HANDLE TEXT          fills in a field
 *   point HANDLE              right-clicks an icon of the notification area
 *   post HANDLE NUMBER W L    posts a message
 *   set NAME=VALUE            sets a variable for the programs that it starts
 *   start COMMAND-LINE        starts a program as Explorer does, and gives its handle
 *   status HANDLE             the program's exit status, once it has ended
 *   kill HANDLE               ends it, and frees the letters that a mount may have left
 *
 * Given an argument, it stands for the window of a folder or a browser, and adds that argument to C:\opened.txt.
 */
#include <windows.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>

enum { LONGEST = 8192, ICON_MIDDLE = 8 };

static void print(const WCHAR *text)
{
    char bytes[3 * LONGEST];
    WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, sizeof bytes, NULL, NULL);
    for (char *at = bytes; *at; at++)
        putchar(*at == '\n' || *at == '\r' ? ' ' : *at);
}

static void describe(HWND window, const char *indent)
{
    WCHAR class[64] = L"", text[LONGEST] = L"";
    GetClassNameW(window, class, ARRAYSIZE(class));
    SendMessageTimeoutW(window, WM_GETTEXT, ARRAYSIZE(text), (LPARAM)text, SMTO_NORMAL, 5000, NULL);
    printf("%s%lu\t", indent, HandleToULong(window));
    print(class);
    printf("\t%s\t", !IsWindowVisible(window) ? "hidden" : IsWindowEnabled(window) ? "enabled" : "disabled");
    print(text);
    putchar('\n');
}

static BOOL CALLBACK describe_control(HWND control, LPARAM unused)
{
    if (IsWindowVisible(control))
        describe(control, " ");
    return TRUE;
}

static BOOL CALLBACK describe_window(HWND window, LPARAM unused)
{
    describe(window, "");
    EnumChildWindows(window, describe_control, 0);
    return TRUE;
}

static void point(HWND window)
{
    POINT place = { ICON_MIDDLE, ICON_MIDDLE };
    ClientToScreen(window, &place);
    SetCursorPos(place.x, place.y);
    PostMessageW(window, WM_RBUTTONDOWN, MK_RBUTTON, MAKELPARAM(ICON_MIDDLE, ICON_MIDDLE));
    PostMessageW(window, WM_RBUTTONUP, 0, MAKELPARAM(ICON_MIDDLE, ICON_MIDDLE));
}

static void answer(WCHAR *line)
{
    WCHAR *rest = wcschr(line, L' '), *after;
    if (!rest) {
        EnumWindows(describe_window, 0);
        return;
    }
    *rest++ = 0;
    HANDLE window = ULongToHandle(wcstoul(rest, &after, 10));
    if (!wcscmp(line, L"click")) {
        PostMessageW(GetParent(window), WM_COMMAND, GetDlgCtrlID(window), (LPARAM)window);
    } else if (!wcscmp(line, L"type")) {
        SendMessageW(window, WM_SETTEXT, 0, (LPARAM)(after + 1));
    } else if (!wcscmp(line, L"point")) {
        point(window);
    } else if (!wcscmp(line, L"post")) {
        UINT message = wcstoul(after, &after, 10);
        WPARAM first = wcstoul(after, &after, 10);
        PostMessageW(window, message, first, wcstoul(after, NULL, 10));
    } else if (!wcscmp(line, L"start")) {
        STARTUPINFOW start = { .cb = sizeof start };
        PROCESS_INFORMATION program;
        if (CreateProcessW(NULL, rest, NULL, NULL, FALSE, CREATE_NEW_CONSOLE, NULL, NULL, &start, &program))
            printf("%lu\n", HandleToULong(program.hProcess));
    } else if (!wcscmp(line, L"status")) {
        DWORD status;
        if (WaitForSingleObject(window, 0) == WAIT_OBJECT_0 && GetExitCodeProcess(window, &status))
            printf("%lu\n", status);
    } else if (!wcscmp(line, L"kill")) {
        TerminateProcess(window, 1);
        DefineDosDeviceW(DDD_REMOVE_DEFINITION, L"X:", NULL);
        DefineDosDeviceW(DDD_REMOVE_DEFINITION, L"Y:", NULL);
    } else if (!wcscmp(line, L"set")) {
        WCHAR *value = wcschr(rest, L'=');
        *value++ = 0;
        SetEnvironmentVariableW(rest, *value ? value : NULL);
    }
}

int wmain(int count, WCHAR **arguments)
{
    _setmode(_fileno(stdout), _O_BINARY);
    if (count == 2) {
        freopen("C:\\opened.txt", "ab", stdout);
        print(arguments[1]);
        putchar('\n');
        return 0;
    }

    char bytes[LONGEST];
    WCHAR line[LONGEST];
    while (fgets(bytes, sizeof bytes, stdin)) {
        bytes[strcspn(bytes, "\n")] = 0;
        MultiByteToWideChar(CP_UTF8, 0, bytes, -1, line, ARRAYSIZE(line));
        answer(line);
        puts(".");
        fflush(stdout);
    }
    return 0;
}
