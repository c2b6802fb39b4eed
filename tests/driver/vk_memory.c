// VK_KHR_external_memory_win32. lavapipe gets an object's bytes as host memory.
#include "vk.h"

static const VkExternalMemoryHandleTypeFlags WIN32_MEMORY =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT;

Object *imported(HANDLE handle, LPCWSTR name) {
  if (!handle == !name) return NULL;
  Object *object = name ? nt_named(name) : nt_object((uintptr_t)handle);
  return object && object->type == GL_HANDLE_TYPE_OPAQUE_WIN32_EXT ? object : NULL;
}

VkResult export_handle(const char *call, Name *name, HANDLE *out) {
  trace("%s", call);
  REQUIRE(name && name->flags & EXPORTABLE, "it is not exportable, or its handle has been fetched");
  MAY_FAIL();
  name->flags &= ~EXPORTABLE;
  *out = (HANDLE)nt_open(name->object);
  return VK_SUCCESS;
}

static VkResult hook_vkCreateImage(VkDevice device, const VkImageCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkImage *out) {
  const char *call = "vkCreateImage";
  const VkExternalMemoryImageCreateInfo *external =
      CHAINED(info, EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
  REQUIRE(!external || external->handleTypes == WIN32_MEMORY, "the handle type is not offered");
  VkImageCreateInfo passed = *info;
  passed.pNext = NULL;
  return LAVAPIPE(vkCreateImage)(device, &passed, allocator, out);
}

static VkResult hook_vkCreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                                    const VkAllocationCallbacks *allocator, VkBuffer *out) {
  const char *call = "vkCreateBuffer";
  const VkExternalMemoryBufferCreateInfo *external =
      CHAINED(info, EXTERNAL_MEMORY_BUFFER_CREATE_INFO);
  REQUIRE(!external || external->handleTypes == WIN32_MEMORY, "the handle type is not offered");
  VkBufferCreateInfo passed = *info;
  passed.pNext = NULL;
  return LAVAPIPE(vkCreateBuffer)(device, &passed, allocator, out);
}

static VkResult hook_vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                                      const VkAllocationCallbacks *allocator, VkDeviceMemory *out) {
  const char *call = "vkAllocateMemory";
  const VkExportMemoryAllocateInfo *export = CHAINED(info, EXPORT_MEMORY_ALLOCATE_INFO);
  const VkImportMemoryWin32HandleInfoKHR *import =
      CHAINED(info, IMPORT_MEMORY_WIN32_HANDLE_INFO_KHR);
  if (!export && !import) return LAVAPIPE(vkAllocateMemory)(device, info, allocator, out);
  uint32_t flags = CHAINED(info, MEMORY_DEDICATED_ALLOCATE_INFO) ? DEDICATED : 0;
  REQUIRE((import ? import->handleType : export->handleTypes) == WIN32_MEMORY,
          "the handle type is not offered");
  REQUIRE(flags || !setting("vk.dedicatedOnly", false), "the allocation must be dedicated");
  MAY_FAIL();
  Object *object =
      import ? imported(import->handle, import->name)
             : driver_create(GL_HANDLE_TYPE_OPAQUE_WIN32_EXT, info->allocationSize, flags, NULL);
  REQUIRE(object, "there is no such object");
  REQUIRE(object->size == info->allocationSize && object->flags == flags,
          "it was allocated otherwise");

  VkImportMemoryHostPointerInfoEXT host = {
      VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL,
      VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, object->bytes};
  VkMemoryAllocateInfo passed = {info->sType, &host, object->file_size - PAGE,
                                 info->memoryTypeIndex};
  VkResult result = LAVAPIPE(vkAllocateMemory)(device, &passed, allocator, out);
  if (result < 0) return result;
  Name *name = name_add(device, MEMORY_NAME, (uintptr_t)*out);
  name->object = object;
  name->flags = export ? EXPORTABLE : 0;
  return result;
}

static void hook_vkFreeMemory(VkDevice device, VkDeviceMemory memory,
                              const VkAllocationCallbacks *allocator) {
  name_remove(device, MEMORY_NAME, (uintptr_t)memory);
  LAVAPIPE(vkFreeMemory)(device, memory, allocator);
}

static VkResult hook_vkGetMemoryWin32HandleKHR(VkDevice device,
                                               const VkMemoryGetWin32HandleInfoKHR *info,
                                               HANDLE *out) {
  const char *call = "vkGetMemoryWin32HandleKHR";
  REQUIRE(CHAINED(info, MEMORY_GET_WIN32_HANDLE_INFO_KHR) && info->handleType == WIN32_MEMORY,
          "the request is malformed");
  return export_handle(call, name_find(device, MEMORY_NAME, (uintptr_t)info->memory), out);
}

const Hook memory_hooks[] = {
    HOOK(vkAllocateMemory),
    HOOK(vkCreateBuffer),
    HOOK(vkCreateImage),
    HOOK(vkFreeMemory),
    HOOK(vkGetMemoryWin32HandleKHR),
    {0},
};
