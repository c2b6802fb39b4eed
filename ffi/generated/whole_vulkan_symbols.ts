// Generated from the Khronos registry by `deno task generate`. Do not edit.
// deno-fmt-ignore-file

/** Deno symbol definitions of the commands of Vulkan 1.3 and its extensions for sharing. Handles are bigints. */
export const vkSymbols = {
  // VkResult vkAcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* pAcquireInfo, uint32_t* pImageIndex)
  vkAcquireNextImage2KHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout, VkSemaphore semaphore, VkFence fence, uint32_t* pImageIndex)
  vkAcquireNextImageKHR: { parameters: ["u64", "u64", "u64", "u64", "u64", "buffer"], result: "i32" },
  // VkResult vkAllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* pAllocateInfo, VkCommandBuffer* pCommandBuffers)
  vkAllocateCommandBuffers: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkAllocateDescriptorSets(VkDevice device, const VkDescriptorSetAllocateInfo* pAllocateInfo, VkDescriptorSet* pDescriptorSets)
  vkAllocateDescriptorSets: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* pAllocateInfo, const VkAllocationCallbacks* pAllocator, VkDeviceMemory* pMemory)
  vkAllocateMemory: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkBeginCommandBuffer(VkCommandBuffer commandBuffer, const VkCommandBufferBeginInfo* pBeginInfo)
  vkBeginCommandBuffer: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize memoryOffset)
  vkBindBufferMemory: { parameters: ["u64", "u64", "u64", "u64"], result: "i32" },
  // VkResult vkBindBufferMemory2(VkDevice device, uint32_t bindInfoCount, const VkBindBufferMemoryInfo* pBindInfos)
  vkBindBufferMemory2: { parameters: ["u64", "u32", "buffer"], result: "i32" },
  // VkResult vkBindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize memoryOffset)
  vkBindImageMemory: { parameters: ["u64", "u64", "u64", "u64"], result: "i32" },
  // VkResult vkBindImageMemory2(VkDevice device, uint32_t bindInfoCount, const VkBindImageMemoryInfo* pBindInfos)
  vkBindImageMemory2: { parameters: ["u64", "u32", "buffer"], result: "i32" },
  // void vkCmdBeginDebugUtilsLabelEXT(VkCommandBuffer commandBuffer, const VkDebugUtilsLabelEXT* pLabelInfo)
  vkCmdBeginDebugUtilsLabelEXT: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdBeginQuery(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t query, VkQueryControlFlags flags)
  vkCmdBeginQuery: { parameters: ["u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdBeginRenderPass(VkCommandBuffer commandBuffer, const VkRenderPassBeginInfo* pRenderPassBegin, VkSubpassContents contents)
  vkCmdBeginRenderPass: { parameters: ["u64", "buffer", "u32"], result: "void" },
  // void vkCmdBeginRenderPass2(VkCommandBuffer commandBuffer, const VkRenderPassBeginInfo* pRenderPassBegin, const VkSubpassBeginInfo* pSubpassBeginInfo)
  vkCmdBeginRenderPass2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkCmdBeginRendering(VkCommandBuffer commandBuffer, const VkRenderingInfo* pRenderingInfo)
  vkCmdBeginRendering: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdBindDescriptorSets(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint, VkPipelineLayout layout, uint32_t firstSet, uint32_t descriptorSetCount, const VkDescriptorSet* pDescriptorSets, uint32_t dynamicOffsetCount, const uint32_t* pDynamicOffsets)
  vkCmdBindDescriptorSets: { parameters: ["u64", "u32", "u64", "u32", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdBindIndexBuffer(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkIndexType indexType)
  vkCmdBindIndexBuffer: { parameters: ["u64", "u64", "u64", "u32"], result: "void" },
  // void vkCmdBindPipeline(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint, VkPipeline pipeline)
  vkCmdBindPipeline: { parameters: ["u64", "u32", "u64"], result: "void" },
  // void vkCmdBindVertexBuffers(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t bindingCount, const VkBuffer* pBuffers, const VkDeviceSize* pOffsets)
  vkCmdBindVertexBuffers: { parameters: ["u64", "u32", "u32", "buffer", "buffer"], result: "void" },
  // void vkCmdBindVertexBuffers2(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t bindingCount, const VkBuffer* pBuffers, const VkDeviceSize* pOffsets, const VkDeviceSize* pSizes, const VkDeviceSize* pStrides)
  vkCmdBindVertexBuffers2: { parameters: ["u64", "u32", "u32", "buffer", "buffer", "buffer", "buffer"], result: "void" },
  // void vkCmdBlitImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout, uint32_t regionCount, const VkImageBlit* pRegions, VkFilter filter)
  vkCmdBlitImage: { parameters: ["u64", "u64", "u32", "u64", "u32", "u32", "buffer", "u32"], result: "void" },
  // void vkCmdBlitImage2(VkCommandBuffer commandBuffer, const VkBlitImageInfo2* pBlitImageInfo)
  vkCmdBlitImage2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdClearAttachments(VkCommandBuffer commandBuffer, uint32_t attachmentCount, const VkClearAttachment* pAttachments, uint32_t rectCount, const VkClearRect* pRects)
  vkCmdClearAttachments: { parameters: ["u64", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdClearColorImage(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout imageLayout, const VkClearColorValue* pColor, uint32_t rangeCount, const VkImageSubresourceRange* pRanges)
  vkCmdClearColorImage: { parameters: ["u64", "u64", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdClearDepthStencilImage(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout imageLayout, const VkClearDepthStencilValue* pDepthStencil, uint32_t rangeCount, const VkImageSubresourceRange* pRanges)
  vkCmdClearDepthStencilImage: { parameters: ["u64", "u64", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdCopyBuffer(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkBuffer dstBuffer, uint32_t regionCount, const VkBufferCopy* pRegions)
  vkCmdCopyBuffer: { parameters: ["u64", "u64", "u64", "u32", "buffer"], result: "void" },
  // void vkCmdCopyBuffer2(VkCommandBuffer commandBuffer, const VkCopyBufferInfo2* pCopyBufferInfo)
  vkCmdCopyBuffer2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdCopyBufferToImage(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkImage dstImage, VkImageLayout dstImageLayout, uint32_t regionCount, const VkBufferImageCopy* pRegions)
  vkCmdCopyBufferToImage: { parameters: ["u64", "u64", "u64", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdCopyBufferToImage2(VkCommandBuffer commandBuffer, const VkCopyBufferToImageInfo2* pCopyBufferToImageInfo)
  vkCmdCopyBufferToImage2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdCopyImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout, uint32_t regionCount, const VkImageCopy* pRegions)
  vkCmdCopyImage: { parameters: ["u64", "u64", "u32", "u64", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdCopyImage2(VkCommandBuffer commandBuffer, const VkCopyImageInfo2* pCopyImageInfo)
  vkCmdCopyImage2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdCopyImageToBuffer(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout srcImageLayout, VkBuffer dstBuffer, uint32_t regionCount, const VkBufferImageCopy* pRegions)
  vkCmdCopyImageToBuffer: { parameters: ["u64", "u64", "u32", "u64", "u32", "buffer"], result: "void" },
  // void vkCmdCopyImageToBuffer2(VkCommandBuffer commandBuffer, const VkCopyImageToBufferInfo2* pCopyImageToBufferInfo)
  vkCmdCopyImageToBuffer2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdCopyQueryPoolResults(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t firstQuery, uint32_t queryCount, VkBuffer dstBuffer, VkDeviceSize dstOffset, VkDeviceSize stride, VkQueryResultFlags flags)
  vkCmdCopyQueryPoolResults: { parameters: ["u64", "u64", "u32", "u32", "u64", "u64", "u64", "u32"], result: "void" },
  // void vkCmdDebugMarkerBeginEXT(VkCommandBuffer commandBuffer, const VkDebugMarkerMarkerInfoEXT* pMarkerInfo)
  vkCmdDebugMarkerBeginEXT: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdDebugMarkerEndEXT(VkCommandBuffer commandBuffer)
  vkCmdDebugMarkerEndEXT: { parameters: ["u64"], result: "void" },
  // void vkCmdDebugMarkerInsertEXT(VkCommandBuffer commandBuffer, const VkDebugMarkerMarkerInfoEXT* pMarkerInfo)
  vkCmdDebugMarkerInsertEXT: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdDispatch(VkCommandBuffer commandBuffer, uint32_t groupCountX, uint32_t groupCountY, uint32_t groupCountZ)
  vkCmdDispatch: { parameters: ["u64", "u32", "u32", "u32"], result: "void" },
  // void vkCmdDispatchBase(VkCommandBuffer commandBuffer, uint32_t baseGroupX, uint32_t baseGroupY, uint32_t baseGroupZ, uint32_t groupCountX, uint32_t groupCountY, uint32_t groupCountZ)
  vkCmdDispatchBase: { parameters: ["u64", "u32", "u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void vkCmdDispatchIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset)
  vkCmdDispatchIndirect: { parameters: ["u64", "u64", "u64"], result: "void" },
  // void vkCmdDraw(VkCommandBuffer commandBuffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex, uint32_t firstInstance)
  vkCmdDraw: { parameters: ["u64", "u32", "u32", "u32", "u32"], result: "void" },
  // void vkCmdDrawIndexed(VkCommandBuffer commandBuffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex, int32_t vertexOffset, uint32_t firstInstance)
  vkCmdDrawIndexed: { parameters: ["u64", "u32", "u32", "u32", "i32", "u32"], result: "void" },
  // void vkCmdDrawIndexedIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, uint32_t drawCount, uint32_t stride)
  vkCmdDrawIndexedIndirect: { parameters: ["u64", "u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdDrawIndexedIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkBuffer countBuffer, VkDeviceSize countBufferOffset, uint32_t maxDrawCount, uint32_t stride)
  vkCmdDrawIndexedIndirectCount: { parameters: ["u64", "u64", "u64", "u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdDrawIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, uint32_t drawCount, uint32_t stride)
  vkCmdDrawIndirect: { parameters: ["u64", "u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdDrawIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkBuffer countBuffer, VkDeviceSize countBufferOffset, uint32_t maxDrawCount, uint32_t stride)
  vkCmdDrawIndirectCount: { parameters: ["u64", "u64", "u64", "u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdEndDebugUtilsLabelEXT(VkCommandBuffer commandBuffer)
  vkCmdEndDebugUtilsLabelEXT: { parameters: ["u64"], result: "void" },
  // void vkCmdEndQuery(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t query)
  vkCmdEndQuery: { parameters: ["u64", "u64", "u32"], result: "void" },
  // void vkCmdEndRenderPass(VkCommandBuffer commandBuffer)
  vkCmdEndRenderPass: { parameters: ["u64"], result: "void" },
  // void vkCmdEndRenderPass2(VkCommandBuffer commandBuffer, const VkSubpassEndInfo* pSubpassEndInfo)
  vkCmdEndRenderPass2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdEndRendering(VkCommandBuffer commandBuffer)
  vkCmdEndRendering: { parameters: ["u64"], result: "void" },
  // void vkCmdExecuteCommands(VkCommandBuffer commandBuffer, uint32_t commandBufferCount, const VkCommandBuffer* pCommandBuffers)
  vkCmdExecuteCommands: { parameters: ["u64", "u32", "buffer"], result: "void" },
  // void vkCmdFillBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset, VkDeviceSize size, uint32_t data)
  vkCmdFillBuffer: { parameters: ["u64", "u64", "u64", "u64", "u32"], result: "void" },
  // void vkCmdInsertDebugUtilsLabelEXT(VkCommandBuffer commandBuffer, const VkDebugUtilsLabelEXT* pLabelInfo)
  vkCmdInsertDebugUtilsLabelEXT: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdNextSubpass(VkCommandBuffer commandBuffer, VkSubpassContents contents)
  vkCmdNextSubpass: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdNextSubpass2(VkCommandBuffer commandBuffer, const VkSubpassBeginInfo* pSubpassBeginInfo, const VkSubpassEndInfo* pSubpassEndInfo)
  vkCmdNextSubpass2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkCmdPipelineBarrier(VkCommandBuffer commandBuffer, VkPipelineStageFlags srcStageMask, VkPipelineStageFlags dstStageMask, VkDependencyFlags dependencyFlags, uint32_t memoryBarrierCount, const VkMemoryBarrier* pMemoryBarriers, uint32_t bufferMemoryBarrierCount, const VkBufferMemoryBarrier* pBufferMemoryBarriers, uint32_t imageMemoryBarrierCount, const VkImageMemoryBarrier* pImageMemoryBarriers)
  vkCmdPipelineBarrier: { parameters: ["u64", "u32", "u32", "u32", "u32", "buffer", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdPipelineBarrier2(VkCommandBuffer commandBuffer, const VkDependencyInfo* pDependencyInfo)
  vkCmdPipelineBarrier2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdPushConstants(VkCommandBuffer commandBuffer, VkPipelineLayout layout, VkShaderStageFlags stageFlags, uint32_t offset, uint32_t size, const void* pValues)
  vkCmdPushConstants: { parameters: ["u64", "u64", "u32", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdResetEvent(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags stageMask)
  vkCmdResetEvent: { parameters: ["u64", "u64", "u32"], result: "void" },
  // void vkCmdResetEvent2(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags2 stageMask)
  vkCmdResetEvent2: { parameters: ["u64", "u64", "u64"], result: "void" },
  // void vkCmdResetQueryPool(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t firstQuery, uint32_t queryCount)
  vkCmdResetQueryPool: { parameters: ["u64", "u64", "u32", "u32"], result: "void" },
  // void vkCmdResolveImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout, uint32_t regionCount, const VkImageResolve* pRegions)
  vkCmdResolveImage: { parameters: ["u64", "u64", "u32", "u64", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdResolveImage2(VkCommandBuffer commandBuffer, const VkResolveImageInfo2* pResolveImageInfo)
  vkCmdResolveImage2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdSetBlendConstants(VkCommandBuffer commandBuffer, const float blendConstants[4])
  vkCmdSetBlendConstants: { parameters: ["u64", "buffer"], result: "void" },
  // void vkCmdSetCullMode(VkCommandBuffer commandBuffer, VkCullModeFlags cullMode)
  vkCmdSetCullMode: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDepthBias(VkCommandBuffer commandBuffer, float depthBiasConstantFactor, float depthBiasClamp, float depthBiasSlopeFactor)
  vkCmdSetDepthBias: { parameters: ["u64", "f32", "f32", "f32"], result: "void" },
  // void vkCmdSetDepthBiasEnable(VkCommandBuffer commandBuffer, VkBool32 depthBiasEnable)
  vkCmdSetDepthBiasEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDepthBounds(VkCommandBuffer commandBuffer, float minDepthBounds, float maxDepthBounds)
  vkCmdSetDepthBounds: { parameters: ["u64", "f32", "f32"], result: "void" },
  // void vkCmdSetDepthBoundsTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthBoundsTestEnable)
  vkCmdSetDepthBoundsTestEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDepthCompareOp(VkCommandBuffer commandBuffer, VkCompareOp depthCompareOp)
  vkCmdSetDepthCompareOp: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDepthTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthTestEnable)
  vkCmdSetDepthTestEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDepthWriteEnable(VkCommandBuffer commandBuffer, VkBool32 depthWriteEnable)
  vkCmdSetDepthWriteEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetDeviceMask(VkCommandBuffer commandBuffer, uint32_t deviceMask)
  vkCmdSetDeviceMask: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetEvent(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags stageMask)
  vkCmdSetEvent: { parameters: ["u64", "u64", "u32"], result: "void" },
  // void vkCmdSetEvent2(VkCommandBuffer commandBuffer, VkEvent event, const VkDependencyInfo* pDependencyInfo)
  vkCmdSetEvent2: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkCmdSetFrontFace(VkCommandBuffer commandBuffer, VkFrontFace frontFace)
  vkCmdSetFrontFace: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetLineWidth(VkCommandBuffer commandBuffer, float lineWidth)
  vkCmdSetLineWidth: { parameters: ["u64", "f32"], result: "void" },
  // void vkCmdSetPrimitiveRestartEnable(VkCommandBuffer commandBuffer, VkBool32 primitiveRestartEnable)
  vkCmdSetPrimitiveRestartEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetPrimitiveTopology(VkCommandBuffer commandBuffer, VkPrimitiveTopology primitiveTopology)
  vkCmdSetPrimitiveTopology: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetRasterizerDiscardEnable(VkCommandBuffer commandBuffer, VkBool32 rasterizerDiscardEnable)
  vkCmdSetRasterizerDiscardEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetScissor(VkCommandBuffer commandBuffer, uint32_t firstScissor, uint32_t scissorCount, const VkRect2D* pScissors)
  vkCmdSetScissor: { parameters: ["u64", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdSetScissorWithCount(VkCommandBuffer commandBuffer, uint32_t scissorCount, const VkRect2D* pScissors)
  vkCmdSetScissorWithCount: { parameters: ["u64", "u32", "buffer"], result: "void" },
  // void vkCmdSetStencilCompareMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask, uint32_t compareMask)
  vkCmdSetStencilCompareMask: { parameters: ["u64", "u32", "u32"], result: "void" },
  // void vkCmdSetStencilOp(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask, VkStencilOp failOp, VkStencilOp passOp, VkStencilOp depthFailOp, VkCompareOp compareOp)
  vkCmdSetStencilOp: { parameters: ["u64", "u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void vkCmdSetStencilReference(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask, uint32_t reference)
  vkCmdSetStencilReference: { parameters: ["u64", "u32", "u32"], result: "void" },
  // void vkCmdSetStencilTestEnable(VkCommandBuffer commandBuffer, VkBool32 stencilTestEnable)
  vkCmdSetStencilTestEnable: { parameters: ["u64", "u32"], result: "void" },
  // void vkCmdSetStencilWriteMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask, uint32_t writeMask)
  vkCmdSetStencilWriteMask: { parameters: ["u64", "u32", "u32"], result: "void" },
  // void vkCmdSetViewport(VkCommandBuffer commandBuffer, uint32_t firstViewport, uint32_t viewportCount, const VkViewport* pViewports)
  vkCmdSetViewport: { parameters: ["u64", "u32", "u32", "buffer"], result: "void" },
  // void vkCmdSetViewportWithCount(VkCommandBuffer commandBuffer, uint32_t viewportCount, const VkViewport* pViewports)
  vkCmdSetViewportWithCount: { parameters: ["u64", "u32", "buffer"], result: "void" },
  // void vkCmdUpdateBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset, VkDeviceSize dataSize, const void* pData)
  vkCmdUpdateBuffer: { parameters: ["u64", "u64", "u64", "u64", "buffer"], result: "void" },
  // void vkCmdWaitEvents(VkCommandBuffer commandBuffer, uint32_t eventCount, const VkEvent* pEvents, VkPipelineStageFlags srcStageMask, VkPipelineStageFlags dstStageMask, uint32_t memoryBarrierCount, const VkMemoryBarrier* pMemoryBarriers, uint32_t bufferMemoryBarrierCount, const VkBufferMemoryBarrier* pBufferMemoryBarriers, uint32_t imageMemoryBarrierCount, const VkImageMemoryBarrier* pImageMemoryBarriers)
  vkCmdWaitEvents: { parameters: ["u64", "u32", "buffer", "u32", "u32", "u32", "buffer", "u32", "buffer", "u32", "buffer"], result: "void" },
  // void vkCmdWaitEvents2(VkCommandBuffer commandBuffer, uint32_t eventCount, const VkEvent* pEvents, const VkDependencyInfo* pDependencyInfos)
  vkCmdWaitEvents2: { parameters: ["u64", "u32", "buffer", "buffer"], result: "void" },
  // void vkCmdWriteTimestamp(VkCommandBuffer commandBuffer, VkPipelineStageFlagBits pipelineStage, VkQueryPool queryPool, uint32_t query)
  vkCmdWriteTimestamp: { parameters: ["u64", "u32", "u64", "u32"], result: "void" },
  // void vkCmdWriteTimestamp2(VkCommandBuffer commandBuffer, VkPipelineStageFlags2 stage, VkQueryPool queryPool, uint32_t query)
  vkCmdWriteTimestamp2: { parameters: ["u64", "u64", "u64", "u32"], result: "void" },
  // VkResult vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkBuffer* pBuffer)
  vkCreateBuffer: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkBufferView* pView)
  vkCreateBufferView: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkCommandPool* pCommandPool)
  vkCreateCommandPool: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateComputePipelines(VkDevice device, VkPipelineCache pipelineCache, uint32_t createInfoCount, const VkComputePipelineCreateInfo* pCreateInfos, const VkAllocationCallbacks* pAllocator, VkPipeline* pPipelines)
  vkCreateComputePipelines: { parameters: ["u64", "u64", "u32", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDebugReportCallbackEXT(VkInstance instance, const VkDebugReportCallbackCreateInfoEXT* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDebugReportCallbackEXT* pCallback)
  vkCreateDebugReportCallbackEXT: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDebugUtilsMessengerEXT(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDebugUtilsMessengerEXT* pMessenger)
  vkCreateDebugUtilsMessengerEXT: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDescriptorPool* pDescriptorPool)
  vkCreateDescriptorPool: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDescriptorSetLayout* pSetLayout)
  vkCreateDescriptorSetLayout: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDescriptorUpdateTemplate* pDescriptorUpdateTemplate)
  vkCreateDescriptorUpdateTemplate: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkDevice* pDevice)
  vkCreateDevice: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateEvent(VkDevice device, const VkEventCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkEvent* pEvent)
  vkCreateEvent: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateFence(VkDevice device, const VkFenceCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkFence* pFence)
  vkCreateFence: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkFramebuffer* pFramebuffer)
  vkCreateFramebuffer: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache pipelineCache, uint32_t createInfoCount, const VkGraphicsPipelineCreateInfo* pCreateInfos, const VkAllocationCallbacks* pAllocator, VkPipeline* pPipelines)
  vkCreateGraphicsPipelines: { parameters: ["u64", "u64", "u32", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateHeadlessSurfaceEXT(VkInstance instance, const VkHeadlessSurfaceCreateInfoEXT* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSurfaceKHR* pSurface)
  vkCreateHeadlessSurfaceEXT: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateImage(VkDevice device, const VkImageCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkImage* pImage)
  vkCreateImage: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateImageView(VkDevice device, const VkImageViewCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkImageView* pView)
  vkCreateImageView: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateInstance(const VkInstanceCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkInstance* pInstance)
  vkCreateInstance: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkPipelineCache* pPipelineCache)
  vkCreatePipelineCache: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkPipelineLayout* pPipelineLayout)
  vkCreatePipelineLayout: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreatePrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkPrivateDataSlot* pPrivateDataSlot)
  vkCreatePrivateDataSlot: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkQueryPool* pQueryPool)
  vkCreateQueryPool: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateRenderPass(VkDevice device, const VkRenderPassCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkRenderPass* pRenderPass)
  vkCreateRenderPass: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkRenderPass* pRenderPass)
  vkCreateRenderPass2: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateSampler(VkDevice device, const VkSamplerCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSampler* pSampler)
  vkCreateSampler: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateSamplerYcbcrConversion(VkDevice device, const VkSamplerYcbcrConversionCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSamplerYcbcrConversion* pYcbcrConversion)
  vkCreateSamplerYcbcrConversion: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSemaphore* pSemaphore)
  vkCreateSemaphore: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkShaderModule* pShaderModule)
  vkCreateShaderModule: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSwapchainKHR* pSwapchain)
  vkCreateSwapchainKHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateWaylandSurfaceKHR(VkInstance instance, const VkWaylandSurfaceCreateInfoKHR* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSurfaceKHR* pSurface)
  vkCreateWaylandSurfaceKHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateWin32SurfaceKHR(VkInstance instance, const VkWin32SurfaceCreateInfoKHR* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSurfaceKHR* pSurface)
  vkCreateWin32SurfaceKHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSurfaceKHR* pSurface)
  vkCreateXcbSurfaceKHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkCreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR* pCreateInfo, const VkAllocationCallbacks* pAllocator, VkSurfaceKHR* pSurface)
  vkCreateXlibSurfaceKHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkDebugMarkerSetObjectNameEXT(VkDevice device, const VkDebugMarkerObjectNameInfoEXT* pNameInfo)
  vkDebugMarkerSetObjectNameEXT: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkDebugMarkerSetObjectTagEXT(VkDevice device, const VkDebugMarkerObjectTagInfoEXT* pTagInfo)
  vkDebugMarkerSetObjectTagEXT: { parameters: ["u64", "buffer"], result: "i32" },
  // void vkDebugReportMessageEXT(VkInstance instance, VkDebugReportFlagsEXT flags, VkDebugReportObjectTypeEXT objectType, uint64_t object, size_t location, int32_t messageCode, const char* pLayerPrefix, const char* pMessage)
  vkDebugReportMessageEXT: { parameters: ["u64", "u32", "u32", "u64", "u64", "i32", "buffer", "buffer"], result: "void" },
  // void vkDestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* pAllocator)
  vkDestroyBuffer: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyBufferView(VkDevice device, VkBufferView bufferView, const VkAllocationCallbacks* pAllocator)
  vkDestroyBufferView: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyCommandPool(VkDevice device, VkCommandPool commandPool, const VkAllocationCallbacks* pAllocator)
  vkDestroyCommandPool: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDebugReportCallbackEXT(VkInstance instance, VkDebugReportCallbackEXT callback, const VkAllocationCallbacks* pAllocator)
  vkDestroyDebugReportCallbackEXT: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger, const VkAllocationCallbacks* pAllocator)
  vkDestroyDebugUtilsMessengerEXT: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDescriptorPool(VkDevice device, VkDescriptorPool descriptorPool, const VkAllocationCallbacks* pAllocator)
  vkDestroyDescriptorPool: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout descriptorSetLayout, const VkAllocationCallbacks* pAllocator)
  vkDestroyDescriptorSetLayout: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate descriptorUpdateTemplate, const VkAllocationCallbacks* pAllocator)
  vkDestroyDescriptorUpdateTemplate: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyDevice(VkDevice device, const VkAllocationCallbacks* pAllocator)
  vkDestroyDevice: { parameters: ["u64", "buffer"], result: "void" },
  // void vkDestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* pAllocator)
  vkDestroyEvent: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* pAllocator)
  vkDestroyFence: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* pAllocator)
  vkDestroyFramebuffer: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* pAllocator)
  vkDestroyImage: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyImageView(VkDevice device, VkImageView imageView, const VkAllocationCallbacks* pAllocator)
  vkDestroyImageView: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyInstance(VkInstance instance, const VkAllocationCallbacks* pAllocator)
  vkDestroyInstance: { parameters: ["u64", "buffer"], result: "void" },
  // void vkDestroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* pAllocator)
  vkDestroyPipeline: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyPipelineCache(VkDevice device, VkPipelineCache pipelineCache, const VkAllocationCallbacks* pAllocator)
  vkDestroyPipelineCache: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyPipelineLayout(VkDevice device, VkPipelineLayout pipelineLayout, const VkAllocationCallbacks* pAllocator)
  vkDestroyPipelineLayout: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot privateDataSlot, const VkAllocationCallbacks* pAllocator)
  vkDestroyPrivateDataSlot: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyQueryPool(VkDevice device, VkQueryPool queryPool, const VkAllocationCallbacks* pAllocator)
  vkDestroyQueryPool: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyRenderPass(VkDevice device, VkRenderPass renderPass, const VkAllocationCallbacks* pAllocator)
  vkDestroyRenderPass: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* pAllocator)
  vkDestroySampler: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion ycbcrConversion, const VkAllocationCallbacks* pAllocator)
  vkDestroySamplerYcbcrConversion: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* pAllocator)
  vkDestroySemaphore: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroyShaderModule(VkDevice device, VkShaderModule shaderModule, const VkAllocationCallbacks* pAllocator)
  vkDestroyShaderModule: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* pAllocator)
  vkDestroySurfaceKHR: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkDestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* pAllocator)
  vkDestroySwapchainKHR: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // VkResult vkDeviceWaitIdle(VkDevice device)
  vkDeviceWaitIdle: { parameters: ["u64"], result: "i32" },
  // VkResult vkEndCommandBuffer(VkCommandBuffer commandBuffer)
  vkEndCommandBuffer: { parameters: ["u64"], result: "i32" },
  // VkResult vkEnumerateDeviceExtensionProperties(VkPhysicalDevice physicalDevice, const char* pLayerName, uint32_t* pPropertyCount, VkExtensionProperties* pProperties)
  vkEnumerateDeviceExtensionProperties: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkEnumerateDeviceLayerProperties(VkPhysicalDevice physicalDevice, uint32_t* pPropertyCount, VkLayerProperties* pProperties)
  vkEnumerateDeviceLayerProperties: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkEnumerateInstanceExtensionProperties(const char* pLayerName, uint32_t* pPropertyCount, VkExtensionProperties* pProperties)
  vkEnumerateInstanceExtensionProperties: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkEnumerateInstanceLayerProperties(uint32_t* pPropertyCount, VkLayerProperties* pProperties)
  vkEnumerateInstanceLayerProperties: { parameters: ["buffer", "buffer"], result: "i32" },
  // VkResult vkEnumerateInstanceVersion(uint32_t* pApiVersion)
  vkEnumerateInstanceVersion: { parameters: ["buffer"], result: "i32" },
  // VkResult vkEnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* pPhysicalDeviceGroupCount, VkPhysicalDeviceGroupProperties* pPhysicalDeviceGroupProperties)
  vkEnumeratePhysicalDeviceGroups: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkEnumeratePhysicalDevices(VkInstance instance, uint32_t* pPhysicalDeviceCount, VkPhysicalDevice* pPhysicalDevices)
  vkEnumeratePhysicalDevices: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkFlushMappedMemoryRanges(VkDevice device, uint32_t memoryRangeCount, const VkMappedMemoryRange* pMemoryRanges)
  vkFlushMappedMemoryRanges: { parameters: ["u64", "u32", "buffer"], result: "i32" },
  // void vkFreeCommandBuffers(VkDevice device, VkCommandPool commandPool, uint32_t commandBufferCount, const VkCommandBuffer* pCommandBuffers)
  vkFreeCommandBuffers: { parameters: ["u64", "u64", "u32", "buffer"], result: "void" },
  // VkResult vkFreeDescriptorSets(VkDevice device, VkDescriptorPool descriptorPool, uint32_t descriptorSetCount, const VkDescriptorSet* pDescriptorSets)
  vkFreeDescriptorSets: { parameters: ["u64", "u64", "u32", "buffer"], result: "i32" },
  // void vkFreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* pAllocator)
  vkFreeMemory: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // VkDeviceAddress vkGetBufferDeviceAddress(VkDevice device, const VkBufferDeviceAddressInfo* pInfo)
  vkGetBufferDeviceAddress: { parameters: ["u64", "buffer"], result: "u64" },
  // void vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* pMemoryRequirements)
  vkGetBufferMemoryRequirements: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkGetBufferMemoryRequirements2(VkDevice device, const VkBufferMemoryRequirementsInfo2* pInfo, VkMemoryRequirements2* pMemoryRequirements)
  vkGetBufferMemoryRequirements2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // uint64_t vkGetBufferOpaqueCaptureAddress(VkDevice device, const VkBufferDeviceAddressInfo* pInfo)
  vkGetBufferOpaqueCaptureAddress: { parameters: ["u64", "buffer"], result: "u64" },
  // void vkGetDescriptorSetLayoutSupport(VkDevice device, const VkDescriptorSetLayoutCreateInfo* pCreateInfo, VkDescriptorSetLayoutSupport* pSupport)
  vkGetDescriptorSetLayoutSupport: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetDeviceBufferMemoryRequirements(VkDevice device, const VkDeviceBufferMemoryRequirements* pInfo, VkMemoryRequirements2* pMemoryRequirements)
  vkGetDeviceBufferMemoryRequirements: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetDeviceGroupPeerMemoryFeatures(VkDevice device, uint32_t heapIndex, uint32_t localDeviceIndex, uint32_t remoteDeviceIndex, VkPeerMemoryFeatureFlags* pPeerMemoryFeatures)
  vkGetDeviceGroupPeerMemoryFeatures: { parameters: ["u64", "u32", "u32", "u32", "buffer"], result: "void" },
  // VkResult vkGetDeviceGroupPresentCapabilitiesKHR(VkDevice device, VkDeviceGroupPresentCapabilitiesKHR* pDeviceGroupPresentCapabilities)
  vkGetDeviceGroupPresentCapabilitiesKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkGetDeviceGroupSurfacePresentModesKHR(VkDevice device, VkSurfaceKHR surface, VkDeviceGroupPresentModeFlagsKHR* pModes)
  vkGetDeviceGroupSurfacePresentModesKHR: { parameters: ["u64", "u64", "buffer"], result: "i32" },
  // void vkGetDeviceImageMemoryRequirements(VkDevice device, const VkDeviceImageMemoryRequirements* pInfo, VkMemoryRequirements2* pMemoryRequirements)
  vkGetDeviceImageMemoryRequirements: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetDeviceImageSparseMemoryRequirements(VkDevice device, const VkDeviceImageMemoryRequirements* pInfo, uint32_t* pSparseMemoryRequirementCount, VkSparseImageMemoryRequirements2* pSparseMemoryRequirements)
  vkGetDeviceImageSparseMemoryRequirements: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "void" },
  // void vkGetDeviceMemoryCommitment(VkDevice device, VkDeviceMemory memory, VkDeviceSize* pCommittedMemoryInBytes)
  vkGetDeviceMemoryCommitment: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // uint64_t vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice device, const VkDeviceMemoryOpaqueCaptureAddressInfo* pInfo)
  vkGetDeviceMemoryOpaqueCaptureAddress: { parameters: ["u64", "buffer"], result: "u64" },
  // PFN_vkVoidFunction vkGetDeviceProcAddr(VkDevice device, const char* pName)
  vkGetDeviceProcAddr: { parameters: ["u64", "buffer"], result: "pointer" },
  // void vkGetDeviceQueue(VkDevice device, uint32_t queueFamilyIndex, uint32_t queueIndex, VkQueue* pQueue)
  vkGetDeviceQueue: { parameters: ["u64", "u32", "u32", "buffer"], result: "void" },
  // void vkGetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* pQueueInfo, VkQueue* pQueue)
  vkGetDeviceQueue2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // VkResult vkGetEventStatus(VkDevice device, VkEvent event)
  vkGetEventStatus: { parameters: ["u64", "u64"], result: "i32" },
  // VkResult vkGetFenceFdKHR(VkDevice device, const VkFenceGetFdInfoKHR* pGetFdInfo, int* pFd)
  vkGetFenceFdKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetFenceStatus(VkDevice device, VkFence fence)
  vkGetFenceStatus: { parameters: ["u64", "u64"], result: "i32" },
  // VkResult vkGetFenceWin32HandleKHR(VkDevice device, const VkFenceGetWin32HandleInfoKHR* pGetWin32HandleInfo, HANDLE* pHandle)
  vkGetFenceWin32HandleKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetImageDrmFormatModifierPropertiesEXT(VkDevice device, VkImage image, VkImageDrmFormatModifierPropertiesEXT* pProperties)
  vkGetImageDrmFormatModifierPropertiesEXT: { parameters: ["u64", "u64", "buffer"], result: "i32" },
  // void vkGetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements* pMemoryRequirements)
  vkGetImageMemoryRequirements: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // void vkGetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2* pInfo, VkMemoryRequirements2* pMemoryRequirements)
  vkGetImageMemoryRequirements2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetImageSparseMemoryRequirements(VkDevice device, VkImage image, uint32_t* pSparseMemoryRequirementCount, VkSparseImageMemoryRequirements* pSparseMemoryRequirements)
  vkGetImageSparseMemoryRequirements: { parameters: ["u64", "u64", "buffer", "buffer"], result: "void" },
  // void vkGetImageSparseMemoryRequirements2(VkDevice device, const VkImageSparseMemoryRequirementsInfo2* pInfo, uint32_t* pSparseMemoryRequirementCount, VkSparseImageMemoryRequirements2* pSparseMemoryRequirements)
  vkGetImageSparseMemoryRequirements2: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "void" },
  // void vkGetImageSubresourceLayout(VkDevice device, VkImage image, const VkImageSubresource* pSubresource, VkSubresourceLayout* pLayout)
  vkGetImageSubresourceLayout: { parameters: ["u64", "u64", "buffer", "buffer"], result: "void" },
  // PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char* pName)
  vkGetInstanceProcAddr: { parameters: ["u64", "buffer"], result: "pointer" },
  // VkResult vkGetMemoryFdKHR(VkDevice device, const VkMemoryGetFdInfoKHR* pGetFdInfo, int* pFd)
  vkGetMemoryFdKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetMemoryFdPropertiesKHR(VkDevice device, VkExternalMemoryHandleTypeFlagBits handleType, int fd, VkMemoryFdPropertiesKHR* pMemoryFdProperties)
  vkGetMemoryFdPropertiesKHR: { parameters: ["u64", "u32", "i32", "buffer"], result: "i32" },
  // VkResult vkGetMemoryHostPointerPropertiesEXT(VkDevice device, VkExternalMemoryHandleTypeFlagBits handleType, const void* pHostPointer, VkMemoryHostPointerPropertiesEXT* pMemoryHostPointerProperties)
  vkGetMemoryHostPointerPropertiesEXT: { parameters: ["u64", "u32", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetMemoryWin32HandleKHR(VkDevice device, const VkMemoryGetWin32HandleInfoKHR* pGetWin32HandleInfo, HANDLE* pHandle)
  vkGetMemoryWin32HandleKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetMemoryWin32HandlePropertiesKHR(VkDevice device, VkExternalMemoryHandleTypeFlagBits handleType, HANDLE handle, VkMemoryWin32HandlePropertiesKHR* pMemoryWin32HandleProperties)
  vkGetMemoryWin32HandlePropertiesKHR: { parameters: ["u64", "u32", "pointer", "buffer"], result: "i32" },
  // void vkGetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceExternalBufferInfo* pExternalBufferInfo, VkExternalBufferProperties* pExternalBufferProperties)
  vkGetPhysicalDeviceExternalBufferProperties: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceExternalFenceInfo* pExternalFenceInfo, VkExternalFenceProperties* pExternalFenceProperties)
  vkGetPhysicalDeviceExternalFenceProperties: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceExternalSemaphoreInfo* pExternalSemaphoreInfo, VkExternalSemaphoreProperties* pExternalSemaphoreProperties)
  vkGetPhysicalDeviceExternalSemaphoreProperties: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceFeatures(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures* pFeatures)
  vkGetPhysicalDeviceFeatures: { parameters: ["u64", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceFeatures2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures2* pFeatures)
  vkGetPhysicalDeviceFeatures2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format, VkFormatProperties* pFormatProperties)
  vkGetPhysicalDeviceFormatProperties: { parameters: ["u64", "u32", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice physicalDevice, VkFormat format, VkFormatProperties2* pFormatProperties)
  vkGetPhysicalDeviceFormatProperties2: { parameters: ["u64", "u32", "buffer"], result: "void" },
  // VkResult vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format, VkImageType type, VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags, VkImageFormatProperties* pImageFormatProperties)
  vkGetPhysicalDeviceImageFormatProperties: { parameters: ["u64", "u32", "u32", "u32", "u32", "u32", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceImageFormatInfo2* pImageFormatInfo, VkImageFormatProperties2* pImageFormatProperties)
  vkGetPhysicalDeviceImageFormatProperties2: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice physicalDevice, VkPhysicalDeviceMemoryProperties* pMemoryProperties)
  vkGetPhysicalDeviceMemoryProperties: { parameters: ["u64", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceMemoryProperties2* pMemoryProperties)
  vkGetPhysicalDeviceMemoryProperties2: { parameters: ["u64", "buffer"], result: "void" },
  // VkResult vkGetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface, uint32_t* pRectCount, VkRect2D* pRects)
  vkGetPhysicalDevicePresentRectanglesKHR: { parameters: ["u64", "u64", "buffer", "buffer"], result: "i32" },
  // void vkGetPhysicalDeviceProperties(VkPhysicalDevice physicalDevice, VkPhysicalDeviceProperties* pProperties)
  vkGetPhysicalDeviceProperties: { parameters: ["u64", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceProperties2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceProperties2* pProperties)
  vkGetPhysicalDeviceProperties2: { parameters: ["u64", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physicalDevice, uint32_t* pQueueFamilyPropertyCount, VkQueueFamilyProperties* pQueueFamilyProperties)
  vkGetPhysicalDeviceQueueFamilyProperties: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physicalDevice, uint32_t* pQueueFamilyPropertyCount, VkQueueFamilyProperties2* pQueueFamilyProperties)
  vkGetPhysicalDeviceQueueFamilyProperties2: { parameters: ["u64", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format, VkImageType type, VkSampleCountFlagBits samples, VkImageUsageFlags usage, VkImageTiling tiling, uint32_t* pPropertyCount, VkSparseImageFormatProperties* pProperties)
  vkGetPhysicalDeviceSparseImageFormatProperties: { parameters: ["u64", "u32", "u32", "u32", "u32", "u32", "buffer", "buffer"], result: "void" },
  // void vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2* pFormatInfo, uint32_t* pPropertyCount, VkSparseImageFormatProperties2* pProperties)
  vkGetPhysicalDeviceSparseImageFormatProperties2: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "void" },
  // VkResult vkGetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR* pSurfaceInfo, VkSurfaceCapabilities2KHR* pSurfaceCapabilities)
  vkGetPhysicalDeviceSurfaceCapabilities2KHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR* pSurfaceCapabilities)
  vkGetPhysicalDeviceSurfaceCapabilitiesKHR: { parameters: ["u64", "u64", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR* pSurfaceInfo, uint32_t* pSurfaceFormatCount, VkSurfaceFormat2KHR* pSurfaceFormats)
  vkGetPhysicalDeviceSurfaceFormats2KHR: { parameters: ["u64", "buffer", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface, uint32_t* pSurfaceFormatCount, VkSurfaceFormatKHR* pSurfaceFormats)
  vkGetPhysicalDeviceSurfaceFormatsKHR: { parameters: ["u64", "u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface, uint32_t* pPresentModeCount, VkPresentModeKHR* pPresentModes)
  vkGetPhysicalDeviceSurfacePresentModesKHR: { parameters: ["u64", "u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physicalDevice, uint32_t queueFamilyIndex, VkSurfaceKHR surface, VkBool32* pSupported)
  vkGetPhysicalDeviceSurfaceSupportKHR: { parameters: ["u64", "u32", "u64", "buffer"], result: "i32" },
  // VkResult vkGetPhysicalDeviceToolProperties(VkPhysicalDevice physicalDevice, uint32_t* pToolCount, VkPhysicalDeviceToolProperties* pToolProperties)
  vkGetPhysicalDeviceToolProperties: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkBool32 vkGetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice physicalDevice, uint32_t queueFamilyIndex, struct wl_display* display)
  vkGetPhysicalDeviceWaylandPresentationSupportKHR: { parameters: ["u64", "u32", "buffer"], result: "u32" },
  // VkBool32 vkGetPhysicalDeviceWin32PresentationSupportKHR(VkPhysicalDevice physicalDevice, uint32_t queueFamilyIndex)
  vkGetPhysicalDeviceWin32PresentationSupportKHR: { parameters: ["u64", "u32"], result: "u32" },
  // VkBool32 vkGetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice physicalDevice, uint32_t queueFamilyIndex, xcb_connection_t* connection, xcb_visualid_t visual_id)
  vkGetPhysicalDeviceXcbPresentationSupportKHR: { parameters: ["u64", "u32", "buffer", "u32"], result: "u32" },
  // VkBool32 vkGetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice physicalDevice, uint32_t queueFamilyIndex, Display* dpy, VisualID visualID)
  vkGetPhysicalDeviceXlibPresentationSupportKHR: { parameters: ["u64", "u32", "buffer", "u64"], result: "u32" },
  // VkResult vkGetPipelineCacheData(VkDevice device, VkPipelineCache pipelineCache, size_t* pDataSize, void* pData)
  vkGetPipelineCacheData: { parameters: ["u64", "u64", "buffer", "buffer"], result: "i32" },
  // void vkGetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle, VkPrivateDataSlot privateDataSlot, uint64_t* pData)
  vkGetPrivateData: { parameters: ["u64", "u32", "u64", "u64", "buffer"], result: "void" },
  // VkResult vkGetQueryPoolResults(VkDevice device, VkQueryPool queryPool, uint32_t firstQuery, uint32_t queryCount, size_t dataSize, void* pData, VkDeviceSize stride, VkQueryResultFlags flags)
  vkGetQueryPoolResults: { parameters: ["u64", "u64", "u32", "u32", "u64", "buffer", "u64", "u32"], result: "i32" },
  // void vkGetRenderAreaGranularity(VkDevice device, VkRenderPass renderPass, VkExtent2D* pGranularity)
  vkGetRenderAreaGranularity: { parameters: ["u64", "u64", "buffer"], result: "void" },
  // VkResult vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* pValue)
  vkGetSemaphoreCounterValue: { parameters: ["u64", "u64", "buffer"], result: "i32" },
  // VkResult vkGetSemaphoreFdKHR(VkDevice device, const VkSemaphoreGetFdInfoKHR* pGetFdInfo, int* pFd)
  vkGetSemaphoreFdKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetSemaphoreWin32HandleKHR(VkDevice device, const VkSemaphoreGetWin32HandleInfoKHR* pGetWin32HandleInfo, HANDLE* pHandle)
  vkGetSemaphoreWin32HandleKHR: { parameters: ["u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkGetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR swapchain, uint32_t* pSwapchainImageCount, VkImage* pSwapchainImages)
  vkGetSwapchainImagesKHR: { parameters: ["u64", "u64", "buffer", "buffer"], result: "i32" },
  // VkResult vkImportFenceFdKHR(VkDevice device, const VkImportFenceFdInfoKHR* pImportFenceFdInfo)
  vkImportFenceFdKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkImportFenceWin32HandleKHR(VkDevice device, const VkImportFenceWin32HandleInfoKHR* pImportFenceWin32HandleInfo)
  vkImportFenceWin32HandleKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkImportSemaphoreFdKHR(VkDevice device, const VkImportSemaphoreFdInfoKHR* pImportSemaphoreFdInfo)
  vkImportSemaphoreFdKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkImportSemaphoreWin32HandleKHR(VkDevice device, const VkImportSemaphoreWin32HandleInfoKHR* pImportSemaphoreWin32HandleInfo)
  vkImportSemaphoreWin32HandleKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkInvalidateMappedMemoryRanges(VkDevice device, uint32_t memoryRangeCount, const VkMappedMemoryRange* pMemoryRanges)
  vkInvalidateMappedMemoryRanges: { parameters: ["u64", "u32", "buffer"], result: "i32" },
  // VkResult vkMapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, VkMemoryMapFlags flags, void** ppData)
  vkMapMemory: { parameters: ["u64", "u64", "u64", "u64", "u32", "buffer"], result: "i32" },
  // VkResult vkMergePipelineCaches(VkDevice device, VkPipelineCache dstCache, uint32_t srcCacheCount, const VkPipelineCache* pSrcCaches)
  vkMergePipelineCaches: { parameters: ["u64", "u64", "u32", "buffer"], result: "i32" },
  // void vkQueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT* pLabelInfo)
  vkQueueBeginDebugUtilsLabelEXT: { parameters: ["u64", "buffer"], result: "void" },
  // VkResult vkQueueBindSparse(VkQueue queue, uint32_t bindInfoCount, const VkBindSparseInfo* pBindInfo, VkFence fence)
  vkQueueBindSparse: { parameters: ["u64", "u32", "buffer", "u64"], result: "i32" },
  // void vkQueueEndDebugUtilsLabelEXT(VkQueue queue)
  vkQueueEndDebugUtilsLabelEXT: { parameters: ["u64"], result: "void" },
  // void vkQueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT* pLabelInfo)
  vkQueueInsertDebugUtilsLabelEXT: { parameters: ["u64", "buffer"], result: "void" },
  // VkResult vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* pPresentInfo)
  vkQueuePresentKHR: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkQueueSubmit(VkQueue queue, uint32_t submitCount, const VkSubmitInfo* pSubmits, VkFence fence)
  vkQueueSubmit: { parameters: ["u64", "u32", "buffer", "u64"], result: "i32" },
  // VkResult vkQueueSubmit2(VkQueue queue, uint32_t submitCount, const VkSubmitInfo2* pSubmits, VkFence fence)
  vkQueueSubmit2: { parameters: ["u64", "u32", "buffer", "u64"], result: "i32" },
  // VkResult vkQueueWaitIdle(VkQueue queue)
  vkQueueWaitIdle: { parameters: ["u64"], result: "i32" },
  // VkResult vkResetCommandBuffer(VkCommandBuffer commandBuffer, VkCommandBufferResetFlags flags)
  vkResetCommandBuffer: { parameters: ["u64", "u32"], result: "i32" },
  // VkResult vkResetCommandPool(VkDevice device, VkCommandPool commandPool, VkCommandPoolResetFlags flags)
  vkResetCommandPool: { parameters: ["u64", "u64", "u32"], result: "i32" },
  // VkResult vkResetDescriptorPool(VkDevice device, VkDescriptorPool descriptorPool, VkDescriptorPoolResetFlags flags)
  vkResetDescriptorPool: { parameters: ["u64", "u64", "u32"], result: "i32" },
  // VkResult vkResetEvent(VkDevice device, VkEvent event)
  vkResetEvent: { parameters: ["u64", "u64"], result: "i32" },
  // VkResult vkResetFences(VkDevice device, uint32_t fenceCount, const VkFence* pFences)
  vkResetFences: { parameters: ["u64", "u32", "buffer"], result: "i32" },
  // void vkResetQueryPool(VkDevice device, VkQueryPool queryPool, uint32_t firstQuery, uint32_t queryCount)
  vkResetQueryPool: { parameters: ["u64", "u64", "u32", "u32"], result: "void" },
  // VkResult vkSetDebugUtilsObjectNameEXT(VkDevice device, const VkDebugUtilsObjectNameInfoEXT* pNameInfo)
  vkSetDebugUtilsObjectNameEXT: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkSetDebugUtilsObjectTagEXT(VkDevice device, const VkDebugUtilsObjectTagInfoEXT* pTagInfo)
  vkSetDebugUtilsObjectTagEXT: { parameters: ["u64", "buffer"], result: "i32" },
  // VkResult vkSetEvent(VkDevice device, VkEvent event)
  vkSetEvent: { parameters: ["u64", "u64"], result: "i32" },
  // VkResult vkSetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle, VkPrivateDataSlot privateDataSlot, uint64_t data)
  vkSetPrivateData: { parameters: ["u64", "u32", "u64", "u64", "u64"], result: "i32" },
  // VkResult vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* pSignalInfo)
  vkSignalSemaphore: { parameters: ["u64", "buffer"], result: "i32" },
  // void vkSubmitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT messageSeverity, VkDebugUtilsMessageTypeFlagsEXT messageTypes, const VkDebugUtilsMessengerCallbackDataEXT* pCallbackData)
  vkSubmitDebugUtilsMessageEXT: { parameters: ["u64", "u32", "u32", "buffer"], result: "void" },
  // void vkTrimCommandPool(VkDevice device, VkCommandPool commandPool, VkCommandPoolTrimFlags flags)
  vkTrimCommandPool: { parameters: ["u64", "u64", "u32"], result: "void" },
  // void vkUnmapMemory(VkDevice device, VkDeviceMemory memory)
  vkUnmapMemory: { parameters: ["u64", "u64"], result: "void" },
  // void vkUpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet descriptorSet, VkDescriptorUpdateTemplate descriptorUpdateTemplate, const void* pData)
  vkUpdateDescriptorSetWithTemplate: { parameters: ["u64", "u64", "u64", "buffer"], result: "void" },
  // void vkUpdateDescriptorSets(VkDevice device, uint32_t descriptorWriteCount, const VkWriteDescriptorSet* pDescriptorWrites, uint32_t descriptorCopyCount, const VkCopyDescriptorSet* pDescriptorCopies)
  vkUpdateDescriptorSets: { parameters: ["u64", "u32", "buffer", "u32", "buffer"], result: "void" },
  // VkResult vkWaitForFences(VkDevice device, uint32_t fenceCount, const VkFence* pFences, VkBool32 waitAll, uint64_t timeout)
  vkWaitForFences: { parameters: ["u64", "u32", "buffer", "u32", "u64"], result: "i32" },
  // VkResult vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* pWaitInfo, uint64_t timeout)
  vkWaitSemaphores: { parameters: ["u64", "buffer", "u64"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;
