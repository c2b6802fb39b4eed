// A Vulkan sender, written from docs/wire-format.md. It serves one receiver.
// Usage: sender NAME DEVICE FRAMES. It prints a line when it listens, and one when it is done.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

#define NEED(condition) \
  do { if (!(condition)) { fprintf(stderr, "line %d: %s\n", __LINE__, #condition); exit(1); } } while (0)
#define VK(call) NEED((call) == VK_SUCCESS)
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name

enum { WIDTH = 67, HEIGHT = 35, SLOTS = 3, FORMAT = VK_FORMAT_R8G8B8A8_UNORM };
enum { HELLO = 1, STREAM, IMAGE, FRAME, REQUEST, RELEASE, DROP, END };

typedef struct { char magic[4]; uint16_t version, type; } Header;
typedef struct { Header header; uint8_t device[16], driver[16]; uint32_t lossless, semaphores; } Hello;
typedef struct { Header header; uint8_t device[16], driver[16]; uint32_t width, height, format; } Stream;
typedef struct {
  Header header;
  uint64_t size;
  uint32_t slot, width, height, format, tiling, memoryType, dedicated, semaphore;
} Image;
typedef struct { Header header; uint64_t index, microseconds; uint32_t slot, signalled; } Frame;
typedef struct { Header header; uint32_t value; } Word;
#define HEADER(type) {{'G', 'P', 'U', 'I'}, 1, type}

typedef struct { VkImage image; VkDeviceMemory memory; VkSemaphore semaphore; int held; } Slot;

static VkPhysicalDevice physical;
static VkDevice device;
static VkQueue queue;
static VkCommandBuffer commands;
static VkBuffer staging;
static uint8_t *texels;
static uint32_t family;
static int semaphores, peer, requested;
static Slot slots[SLOTS];
static Stream stream = {HEADER(STREAM), .width = WIDTH, .height = HEIGHT, .format = FORMAT};

static uint32_t memory_type(uint32_t allowed, VkMemoryPropertyFlags wanted) {
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(physical, &memory);
  for (uint32_t i = 0;; i++) {
    NEED(i < memory.memoryTypeCount);
    if (allowed >> i & 1 && (memory.memoryTypes[i].propertyFlags & wanted) == wanted) return i;
  }
}

static void choose_device(const char *name) {
  VkInstance instance;
  VkApplicationInfo application = {TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_1};
  VK(vkCreateInstance(&(VkInstanceCreateInfo){TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application}, NULL, &instance));
  VkPhysicalDevice all[16];
  uint32_t count = 16;
  VK(vkEnumeratePhysicalDevices(instance, &count, all));
  VkPhysicalDeviceIDProperties ids = {TYPE(PHYSICAL_DEVICE_ID_PROPERTIES)};
  VkPhysicalDeviceProperties2 properties = {TYPE(PHYSICAL_DEVICE_PROPERTIES_2), .pNext = &ids};
  do {
    NEED(count > 0);
    vkGetPhysicalDeviceProperties2(physical = all[--count], &properties);
  } while (!strstr(properties.properties.deviceName, name));
  memcpy(stream.device, ids.deviceUUID, 16);
  memcpy(stream.driver, ids.driverUUID, 16);
}

static void open_device(void) {
  const char *extensions[] = {"VK_KHR_external_memory_fd", "VK_KHR_external_semaphore_fd"};
  static VkExtensionProperties offered[512];
  uint32_t count = 512;
  VK(vkEnumerateDeviceExtensionProperties(physical, NULL, &count, offered));
  while (count--) semaphores |= !strcmp(offered[count].extensionName, extensions[1]);

  VkQueueFamilyProperties families[16];
  count = 16;
  vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
  while (!(families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) NEED(++family < count);
  VkDeviceQueueCreateInfo queues = {TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = family,
    .queueCount = 1, .pQueuePriorities = &(float){1}};
  VK(vkCreateDevice(physical, &(VkDeviceCreateInfo){TYPE(DEVICE_CREATE_INFO), .queueCreateInfoCount = 1,
    .pQueueCreateInfos = &queues, .enabledExtensionCount = 1 + semaphores,
    .ppEnabledExtensionNames = extensions}, NULL, &device));
  vkGetDeviceQueue(device, family, 0, &queue);

  VkCommandPool pool;
  VK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){TYPE(COMMAND_POOL_CREATE_INFO),
    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, .queueFamilyIndex = family}, NULL, &pool));
  VK(vkAllocateCommandBuffers(device, &(VkCommandBufferAllocateInfo){TYPE(COMMAND_BUFFER_ALLOCATE_INFO),
    .commandPool = pool, .commandBufferCount = 1}, &commands));

  VK(vkCreateBuffer(device, &(VkBufferCreateInfo){TYPE(BUFFER_CREATE_INFO), .size = WIDTH * HEIGHT * 4,
    .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT}, NULL, &staging));
  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(device, staging, &needs);
  VkDeviceMemory memory;
  VK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = needs.size,
    .memoryTypeIndex = memory_type(needs.memoryTypeBits,
      VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)}, NULL, &memory));
  VK(vkBindBufferMemory(device, staging, memory, 0));
  VK(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&texels));
}

static void post(const void *message, size_t size, const int *fds, int count) {
  union { struct cmsghdr header; char room[CMSG_SPACE(2 * sizeof(int))]; } control = {
    .header = {CMSG_LEN(count * sizeof(int)), SOL_SOCKET, SCM_RIGHTS}};
  if (count) memcpy(CMSG_DATA(&control.header), fds, count * sizeof(int));
  struct msghdr header = {.msg_iov = &(struct iovec){(void *)message, size}, .msg_iovlen = 1,
    .msg_control = &control, .msg_controllen = count ? CMSG_SPACE(count * sizeof(int)) : 0};
  NEED(sendmsg(peer, &header, MSG_NOSIGNAL) == (ssize_t)size);
}

static void fill_slot(uint32_t id) {
  Slot *slot = &slots[id];
  const VkExternalMemoryHandleTypeFlagBits opaque = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
  VkExternalMemoryImageCreateInfo external = {TYPE(EXTERNAL_MEMORY_IMAGE_CREATE_INFO), .handleTypes = opaque};
  // Vulkan requires every device to allow all of these for this format.
  VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
    VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
    VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  VK(vkCreateImage(device, &(VkImageCreateInfo){TYPE(IMAGE_CREATE_INFO), .pNext = &external,
    .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, .imageType = VK_IMAGE_TYPE_2D, .format = (VkFormat)FORMAT,
    .extent = {WIDTH, HEIGHT, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = 1, .usage = usage},
    NULL, &slot->image));
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(device, slot->image, &needs);
  Image message = {HEADER(IMAGE), needs.size, id, WIDTH, HEIGHT, FORMAT, VK_IMAGE_TILING_OPTIMAL,
    memory_type(needs.memoryTypeBits, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT), 1, semaphores};
  VkMemoryDedicatedAllocateInfo dedicated = {TYPE(MEMORY_DEDICATED_ALLOCATE_INFO), .image = slot->image};
  VkExportMemoryAllocateInfo exported = {TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .pNext = &dedicated, .handleTypes = opaque};
  VK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){TYPE(MEMORY_ALLOCATE_INFO), .pNext = &exported,
    .allocationSize = message.size, .memoryTypeIndex = message.memoryType}, NULL, &slot->memory));
  VK(vkBindImageMemory(device, slot->image, slot->memory, 0));

  int fds[2];
  VK(((PFN_vkGetMemoryFdKHR)vkGetDeviceProcAddr(device, "vkGetMemoryFdKHR"))(device,
    &(VkMemoryGetFdInfoKHR){TYPE(MEMORY_GET_FD_INFO_KHR), .memory = slot->memory, .handleType = opaque}, &fds[0]));
  if (semaphores) {
    const VkExternalSemaphoreHandleTypeFlagBits kind = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
    VkExportSemaphoreCreateInfo shared = {TYPE(EXPORT_SEMAPHORE_CREATE_INFO), .handleTypes = kind};
    VK(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){TYPE(SEMAPHORE_CREATE_INFO), .pNext = &shared},
      NULL, &slot->semaphore));
    VK(((PFN_vkGetSemaphoreFdKHR)vkGetDeviceProcAddr(device, "vkGetSemaphoreFdKHR"))(device,
      &(VkSemaphoreGetFdInfoKHR){TYPE(SEMAPHORE_GET_FD_INFO_KHR), .semaphore = slot->semaphore, .handleType = kind},
      &fds[1]));
  }
  post(&message, sizeof message, fds, 1 + semaphores);
  for (int i = 0; i <= semaphores; i++) close(fds[i]);
}

static void barrier(VkImage image, VkImageLayout from, VkImageLayout to, uint32_t owner) {
  VkImageMemoryBarrier change = {TYPE(IMAGE_MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
    .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT, .oldLayout = from, .newLayout = to,
    .srcQueueFamilyIndex = family, .dstQueueFamilyIndex = owner, .image = image,
    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  vkCmdPipelineBarrier(commands, all, all, 0, 0, NULL, 0, NULL, 1, &change);
}

// The pattern is that of pattern.ts. The old contents are discarded, so they need no acquiring.
static void draw(Slot *slot, int index) {
  for (int y = 0; y < HEIGHT; y++) {
    for (int x = 0; x < WIDTH; x++) {
      uint8_t texel[] = {x + index, y + (index >> 8), x * y + index * 7, index * 3};
      memcpy(texels + (y * WIDTH + x) * 4, texel, 4);
    }
  }
  const VkImageLayout target = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, general = VK_IMAGE_LAYOUT_GENERAL;
  VK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
  barrier(slot->image, VK_IMAGE_LAYOUT_UNDEFINED, target, family);
  vkCmdCopyBufferToImage(commands, staging, slot->image, target, 1, &(VkBufferImageCopy){
    .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {WIDTH, HEIGHT, 1}});
  barrier(slot->image, target, general, family);
  barrier(slot->image, general, general, VK_QUEUE_FAMILY_EXTERNAL);
  VK(vkEndCommandBuffer(commands));
  VK(vkQueueSubmit(queue, 1, &(VkSubmitInfo){TYPE(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands,
    .signalSemaphoreCount = semaphores, .pSignalSemaphores = &slot->semaphore}, VK_NULL_HANDLE));
  VK(vkQueueWaitIdle(queue));
}

static Hello await_receiver(int listener) {
  for (;; close(peer)) {
    NEED((peer = accept4(listener, NULL, NULL, SOCK_CLOEXEC)) >= 0);
    struct ucred who;
    NEED(!getsockopt(peer, SOL_SOCKET, SO_PEERCRED, &who, &(socklen_t){sizeof who}));
    Hello hello;
    ssize_t size = who.uid == geteuid() ? recv(peer, &hello, sizeof hello, MSG_TRUNC) : 0;
    if (size <= 0) continue;
    NEED(size == sizeof hello && !memcmp(&hello, &(Header)HEADER(HELLO), sizeof(Header)));
    post(&stream, sizeof stream, NULL, 0);
    static const uint8_t unknown[16];
    if ((!memcmp(hello.device, stream.device, 16) || !memcmp(hello.device, unknown, 16)) &&
        (!memcmp(hello.driver, stream.driver, 16) || !memcmp(hello.driver, unknown, 16))) return hello;
    send(peer, &(Word){HEADER(END), 4}, sizeof(Word), MSG_NOSIGNAL);
  }
}

static void read_message(void) {
  Word word;
  ssize_t size = recv(peer, &word, sizeof word, MSG_TRUNC);
  if (size == sizeof(Header) && word.header.type == REQUEST) {
    requested = 1;
    return;
  }
  NEED(size == sizeof word && word.header.type == RELEASE && word.value < SLOTS && slots[word.value].held);
  slots[word.value].held = 0;
}

int main(int argc, char **argv) {
  NEED(argc == 4);
  choose_device(argv[2]);
  open_device();

  char directory[4096], lock_name[80];
  const char *runtime = getenv("XDG_RUNTIME_DIR");
  if (runtime && runtime[0] == '/') snprintf(directory, sizeof directory, "%s/gpu_interop", runtime);
  else snprintf(directory, sizeof directory, "/tmp/gpu_interop-%u", geteuid());
  NEED(!mkdir(directory, 0700) || errno == EEXIST);
  struct stat found, locked;
  NEED(!lstat(directory, &found) && S_ISDIR(found.st_mode) && found.st_uid == geteuid() && !(found.st_mode & 077));
  NEED(!chdir(directory));

  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%.64s.sock", argv[1]);
  snprintf(lock_name, sizeof lock_name, "%.64s.lock", argv[1]);
  int lock = open(lock_name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  NEED(lock >= 0 && !flock(lock, LOCK_EX | LOCK_NB));
  NEED(!fstat(lock, &locked) && !stat(lock_name, &found) && locked.st_ino == found.st_ino);
  unlink(address.sun_path);
  int listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  NEED(!bind(listener, (struct sockaddr *)&address, sizeof address) && !listen(listener, 16));
  NEED(pwrite(lock, &stream, sizeof stream, 0) == sizeof stream);
  puts("listening");
  fflush(stdout);

  Hello hello = await_receiver(listener);
  semaphores &= hello.semaphores;
  for (int index = 0; index < atoi(argv[3]); index++) {
    Slot *slot = &slots[index % SLOTS];
    while (slot->held || !(hello.lossless || requested)) read_message();
    if (!slot->image) fill_slot(index % SLOTS);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    draw(slot, index);
    Frame frame = {HEADER(FRAME), index, now.tv_sec * 1000000ull + now.tv_nsec / 1000, index % SLOTS, semaphores};
    post(&frame, sizeof frame, NULL, 0);
    slot->held = 1;
    requested = 0;
  }
  post(&(Word){HEADER(END), 0}, sizeof(Word), NULL, 0);
  unlink(address.sun_path);
  unlink(lock_name);
  puts(semaphores ? "sent with semaphores" : "sent without semaphores");
}
