"""Run a fragment shader on Mesa's OpenGL ES 3, with no window. There, mediump really is 16 bits."""

import ctypes
import ctypes.util
import functools
import os
from ctypes import byref, c_char_p, c_int, c_uint, c_void_p

import numpy as np

IS_AVAILABLE = all(map(ctypes.util.find_library, ("EGL", "GLESv2")))
VERTEX_SHADER = """#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"""
SURFACELESS, ES_API, MAJOR_VERSION, END = 0x31DD, 0x30A0, 0x3098, 0x3038
TEXTURE_2D, TEXTURE0, RGBA, BYTES, MIN_FILTER, LINEAR = (
    0xDE1,
    0x84C0,
    0x1908,
    0x1401,
    0x2801,
    0x2601,
)
FRAMEBUFFER, ATTACHMENT, VERTEX, FRAGMENT, TRIANGLES = 0x8D40, 0x8CE0, 0x8B31, 0x8B30, 4


@functools.cache
def context():
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    egl = ctypes.CDLL(ctypes.util.find_library("EGL"))
    egl.eglGetPlatformDisplay.restype = egl.eglCreateContext.restype = c_void_p
    display = c_void_p(egl.eglGetPlatformDisplay(SURFACELESS, None, None))
    assert egl.eglInitialize(display, None, None) and egl.eglBindAPI(ES_API)
    made = egl.eglCreateContext(display, None, None, (c_int * 3)(MAJOR_VERSION, 3, END))
    assert egl.eglMakeCurrent(display, None, None, c_void_p(made))
    return ctypes.CDLL(ctypes.util.find_library("GLESv2"))


def upload(gl, unit, rgba):
    gl.glGenTextures(1, byref(texture := c_uint()))
    gl.glActiveTexture(TEXTURE0 + unit)
    gl.glBindTexture(TEXTURE_2D, texture)
    gl.glTexImage2D(TEXTURE_2D, 0, RGBA, *rgba.shape[1::-1], 0, RGBA, BYTES, rgba.tobytes())
    gl.glTexParameteri(TEXTURE_2D, MIN_FILTER, LINEAR)
    return texture


def render(fragment_shader, textures, height, width):
    """Return the RGBA picture, with the row of gl_FragCoord.y = 0 first. `textures` go by name."""
    gl, log = context(), ctypes.create_string_buffer(4096)
    program = gl.glCreateProgram()
    for kind, text in (VERTEX, VERTEX_SHADER), (FRAGMENT, fragment_shader):
        shader = gl.glCreateShader(kind)
        gl.glShaderSource(shader, 1, byref(c_char_p(text.encode())), None)
        gl.glCompileShader(shader)
        gl.glGetShaderInfoLog(shader, len(log), None, log)
        assert b"error" not in log.value, log.value.decode()
        gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    gl.glUseProgram(program)
    picture = np.zeros((height, width, 4), np.uint8)
    gl.glGenFramebuffers(1, byref(target := c_uint()))
    gl.glBindFramebuffer(FRAMEBUFFER, target)
    gl.glFramebufferTexture2D(FRAMEBUFFER, ATTACHMENT, TEXTURE_2D, upload(gl, 0, picture), 0)
    for unit, (name, rgba) in enumerate(textures.items(), 1):
        upload(gl, unit, rgba)
        gl.glUniform1i(gl.glGetUniformLocation(program, name.encode()), unit)
    gl.glViewport(0, 0, width, height)
    gl.glDrawArrays(TRIANGLES, 0, 3)
    gl.glReadPixels(0, 0, width, height, RGBA, BYTES, picture.ctypes.data_as(c_void_p))
    assert gl.glGetError() == 0
    return picture
