/* What Vulkan's platform headers need of 64-bit Windows and of X. */
typedef void *HANDLE, *HINSTANCE, *HWND, *HMONITOR;
typedef const unsigned short *LPCWSTR;
typedef unsigned DWORD, xcb_window_t, xcb_visualid_t;
typedef struct SECURITY_ATTRIBUTES SECURITY_ATTRIBUTES;
typedef struct Display Display;
typedef struct xcb_connection_t xcb_connection_t;
typedef unsigned long Window, VisualID;
struct wl_display;
struct wl_surface;
