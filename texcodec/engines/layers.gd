# A texture array that is built from its slices on loading, written by `texcodec export`.
# A plain Texture2DArray is saved by reading it back from the GPU, so a headless export empties it.
@tool
extends Texture2DArray

@export var slices: Array[Image] = []:
	set(value):
		slices = value
		if not slices.is_empty():
			create_from_images(slices)


func _validate_property(property: Dictionary) -> void:
	if property.name == "_images":
		property.usage = PROPERTY_USAGE_NONE
