/* What vulkan_win32.h needs of 64-bit Windows. */
typedef void *HANDLE, *HINSTANCE, *HWND, *HMONITOR;
typedef const unsigned short *LPCWSTR;
typedef unsigned DWORD;
typedef struct SECURITY_ATTRIBUTES SECURITY_ATTRIBUTES;
