// VK_KHR_external_semaphore_win32. As in GL, a signal finishes the work before it.
#include "vk.h"

static const VkExternalSemaphoreHandleTypeFlags WIN32_SEMAPHORE =
    VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_WIN32_BIT;

// A submission does not say which device it is for, so semaphores have no owner.
static Name *semaphore_of(VkSemaphore handle) {
  return name_find(NULL, SEMAPHORE_NAME, (uintptr_t)handle);
}

static VkResult hook_vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                       const VkAllocationCallbacks *allocator, VkSemaphore *out) {
  static uintptr_t last;
  const char *call = "vkCreateSemaphore";
  const VkExportSemaphoreCreateInfo *export = CHAINED(info, EXPORT_SEMAPHORE_CREATE_INFO);
  REQUIRE(!export || export->handleTypes == WIN32_SEMAPHORE, "the handle type is not offered");
  Name *name = name_add(NULL, SEMAPHORE_NAME, ++last);
  name->object = driver_create(GL_HANDLE_TYPE_OPAQUE_WIN32_EXT, 0, SEMAPHORE, NULL);
  name->flags = export ? EXPORTABLE : 0;
  *out = (VkSemaphore)last;
  return VK_SUCCESS;
}

static void hook_vkDestroySemaphore(VkDevice device, VkSemaphore handle,
                                    const VkAllocationCallbacks *allocator) {
  if (!name_remove(NULL, SEMAPHORE_NAME, (uintptr_t)handle))
    fault("vkDestroySemaphore", "it is not alive");
}

static VkResult hook_vkGetSemaphoreWin32HandleKHR(VkDevice device,
                                                  const VkSemaphoreGetWin32HandleInfoKHR *info,
                                                  HANDLE *out) {
  const char *call = "vkGetSemaphoreWin32HandleKHR";
  REQUIRE(CHAINED(info, SEMAPHORE_GET_WIN32_HANDLE_INFO_KHR) && info->handleType == WIN32_SEMAPHORE,
          "the request is malformed");
  return export_handle(call, semaphore_of(info->semaphore), out);
}

static VkResult
hook_vkImportSemaphoreWin32HandleKHR(VkDevice device,
                                     const VkImportSemaphoreWin32HandleInfoKHR *info) {
  const char *call = "vkImportSemaphoreWin32HandleKHR";
  REQUIRE(CHAINED(info, IMPORT_SEMAPHORE_WIN32_HANDLE_INFO_KHR) && !info->flags &&
              info->handleType == WIN32_SEMAPHORE && semaphore_of(info->semaphore),
          "the request is malformed");
  Object *object = imported(info->handle, info->name);
  REQUIRE(object && object->flags & SEMAPHORE, "there is no such object");
  MAY_FAIL();
  semaphore_of(info->semaphore)->object = object;
  return VK_SUCCESS;
}

static VkResult hook_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *info,
                                   VkFence fence) {
  const char *call = "vkQueueSubmit";
  if (!count) return LAVAPIPE(vkQueueSubmit)(queue, 0, NULL, fence);
  REQUIRE(count == 1, "the test driver takes one batch at a time");
  for (uint32_t at = 0; at < info->waitSemaphoreCount; at++) {
    REQUIRE(semaphore_of(info->pWaitSemaphores[at]), "a semaphore is not alive");
    semaphore_wait(call, semaphore_of(info->pWaitSemaphores[at])->object);
  }
  VkSubmitInfo passed = *info;
  passed.waitSemaphoreCount = passed.signalSemaphoreCount = 0;
  VkResult result = LAVAPIPE(vkQueueSubmit)(queue, 1, &passed, fence);
  for (uint32_t at = 0; at < info->signalSemaphoreCount; at++) {
    REQUIRE(semaphore_of(info->pSignalSemaphores[at]), "a semaphore is not alive");
    LAVAPIPE(vkQueueWaitIdle)(queue);
    semaphore_signal(call, semaphore_of(info->pSignalSemaphores[at])->object);
  }
  return result;
}

const Hook semaphore_hooks[] = {
    HOOK(vkCreateSemaphore),
    HOOK(vkDestroySemaphore),
    HOOK(vkGetSemaphoreWin32HandleKHR),
    HOOK(vkImportSemaphoreWin32HandleKHR),
    HOOK(vkQueueSubmit),
    {0},
};
