"""This package runs the other codecs that texcodec is compared with."""
